import { randomUUID } from "node:crypto";
import { InputError } from "../../../harness/input/errors.js";
import { isObject, type JsonObject } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block } from "../../../harness/runner/expect.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import type { Outgoing } from "../../../harness/transport/connection.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { loadKeyPair } from "../../../harness/transport/key-pair.js";
import type { HttpRequest, Screening } from "../../../harness/transport/request.js";
import { CAPABILITY_CODES, hasCode, refusesCredentials, SETUP_CODES } from "../contract/errors.js";
import { rejectionIn } from "../contract/statuses.js";
import type { Settings } from "../settings.js";
import { type Obc, type OperationId, operationOf } from "../standard.js";
import { authorizationHeader, occasionAt, type Signer } from "./oauth1.js";
import { type Intent, PaymentBook } from "./payment-book.js";

export interface CallOptions
  extends Intent, Partial<Pick<HttpRequest, "method" | "headers" | "body" | "defect" | "sign">> {
  /** A gateway may refuse it as it likes, so 401 and 403 are answers here. */
  mayBeUnauthorised?: boolean;
}

export const INTERNAL_FAULT = "The server answers 500, an internal fault, which says nothing about a requirement.";

const CREATES: [RegExp, string][] = [
  [/^(?!raw).*Consent$/, "payment consent"],
  [/Redemption$/, "payment"],
];

function createdBy(id: OperationId): string | undefined {
  return CREATES.find(([pattern]) => pattern.test(id))?.[1];
}

export function requestInfo(members: JsonObject = {}): JsonObject {
  return { requestInfo: { xRequestId: randomUUID(), ...members } };
}

export async function loadSigner({ oauth1 }: Settings): Promise<Signer | undefined> {
  const pair = await loadKeyPair(oauth1);
  if (!oauth1 || !pair) return undefined;
  if (pair.key.asymmetricKeyType !== "rsa") {
    throw new InputError(`${oauth1.pkcs12 ?? oauth1.key ?? ""}: obc.oauth1 needs an RSA key, and this is another kind`);
  }
  return { consumerKey: oauth1.consumerKey, key: pair.key };
}

/** Sends the operations of the contract: signed, counted, and with inconclusive answers kept from the checks. */
export class Api {
  readonly book: PaymentBook;

  constructor(
    private readonly toolkit: Toolkit<Settings>,
    private readonly standard: Obc,
    readonly signer: Signer | undefined,
  ) {
    const isPrepared = standard.isPrepared(new URL(toolkit.target.baseUrl));
    this.book = new PaymentBook(toolkit, isPrepared, (product, about, paymentId) =>
      this.call(`${product}Status`, { ...requestInfo(about), paymentId }),
    );
  }

  async call(id: OperationId, json?: unknown, options: CallOptions = {}): Promise<Exchange> {
    const exchange = await this.book.send(this.#request(id, json, options), options);
    const creates = createdBy(id);
    if (creates && isTaken(exchange)) this.toolkit.created(creates);
    return exchange;
  }

  sign(request: Outgoing): void {
    if (!this.signer) return;
    request.headers.Authorization = authorizationHeader(request, this.signer, occasionAt(this.toolkit.now()));
  }

  /** Looks for the API with the list of banks and, failing that, with an empty consent, which creates nothing. */
  async preflight(): Promise<void> {
    const defect = { name: "probe" };
    const list = await this.call("listBanks", requestInfo(), { defect });
    if (isSuccess(list) && isObject(list.response.json)) return;
    const { response } = await this.toolkit.send(this.#request("sepaConsent", {}, { defect }));
    if (response.status === 500) block(INTERNAL_FAULT);
    if (isObject(response.json) && response.status !== 404 && response.status !== 405) return;
    block(
      `${this.toolkit.target.baseUrl} does not answer as Open Banking Connect does (POST /payments/aspsps gives ` +
        `${outcomeOf(list)}); baseUrl must end just before /payments.`,
    );
  }

  #request(id: OperationId, json: unknown, options: CallOptions): HttpRequest {
    const { method, path } = operationOf(this.standard.contract, id);
    const creates = createdBy(id) !== undefined;
    return {
      method: options.method ?? method,
      url: path,
      headers: { Accept: "application/json", ...options.headers },
      json,
      body: options.body,
      defect: options.defect,
      repeatable: !creates,
      sign: options.sign ?? ((request) => this.sign(request)),
      screen: (answer) => {
        // A status that reads RJCT is a read that has worked.
        if (creates) answer.rejectedAs = rejectionIn(answer);
        return this.#screen(answer, options);
      },
    };
  }

  #screen(exchange: Exchange, { defect, mayBeUnauthorised }: CallOptions): Screening {
    this.standard.checked.add(exchange);
    const { status } = exchange.response;
    if (refusesCredentials(exchange) && !mayBeUnauthorised) {
      const advice = this.signer
        ? "check consumerKey and the key under obc.oauth1, and this machine's clock"
        : "set obc.oauth1 to sign the requests";
      return { blocked: `${exchange.request.url.origin} refuses the credentials (${status}); ${advice}.` };
    }
    if (status < 500) return undefined;
    // No status is published for these codes, so they may come with any.
    if (defect && hasCode(exchange, [...CAPABILITY_CODES, ...SETUP_CODES])) return "answer";
    // A server that trips over many defects in a row has not gone away, so that case is blocked by its check instead.
    return status === 500 && !defect ? { blocked: INTERNAL_FAULT } : undefined;
  }
}
