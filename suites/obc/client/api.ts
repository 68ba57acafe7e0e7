import { randomUUID } from "node:crypto";
import { InputError } from "../../../harness/input/errors.js";
import { isObject, type JsonObject } from "../../../harness/input/json.js";
import { block } from "../../../harness/runner/expect.js";
import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess, outcomeOf } from "../../../harness/transport/exchange.js";
import { loadKeyPair } from "../../../harness/transport/key-pair.js";
import type { HttpRequest, Screening } from "../../../harness/transport/request.js";
import { CAPABILITY_CODES, hasCode, refusesCredentials, SETUP_CODES } from "../contract/errors.js";
import type { Settings } from "../settings.js";
import { type Obc, type OperationId, operationOf } from "../standard.js";
import { authorizationHeader, occasionAt, type Signer } from "./oauth1.js";

export interface CallOptions extends Partial<Pick<HttpRequest, "method" | "headers" | "body" | "defect" | "sign">> {
  /** A gateway may refuse it as it likes, so 401 and 403 are answers here. */
  mayBeUnauthorised?: boolean;
}

export const INTERNAL_FAULT = "The server answers 500, an internal fault, which says nothing about a requirement.";

const CREATES: [RegExp, string][] = [
  [/^(?!raw).*Consent$/, "payment consent"],
  [/Redemption$/, "payment"],
];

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
  constructor(
    private readonly toolkit: Toolkit<Settings>,
    private readonly standard: Obc,
    readonly signer: Signer | undefined,
  ) {}

  async call(id: OperationId, json?: unknown, options: CallOptions = {}): Promise<Exchange> {
    const { method, path } = operationOf(this.standard.contract, id);
    const { signer, toolkit } = this;
    const creates = CREATES.find(([pattern]) => pattern.test(id))?.[1];
    const exchange = await toolkit.send({
      method,
      url: path,
      json,
      repeatable: !creates,
      sign(request) {
        if (signer) request.headers.Authorization = authorizationHeader(request, signer, occasionAt(toolkit.now()));
      },
      ...options,
      headers: { Accept: "application/json", ...options.headers },
      screen: (answer) => this.#screen(answer, options),
    });
    if (creates && isSuccess(exchange)) toolkit.created(creates);
    return exchange;
  }

  /** Looks for the API with the list of banks and, failing that, with an empty consent, which creates nothing. */
  async preflight(): Promise<void> {
    const defect = { name: "probe" };
    const list = await this.call("listBanks", requestInfo(), { defect });
    if (isSuccess(list) && isObject(list.response.json)) return;
    const { response } = await this.call("sepaConsent", {}, { defect });
    if (response.status === 500) block(INTERNAL_FAULT);
    if (isObject(response.json) && response.status !== 404 && response.status !== 405) return;
    block(
      `${this.toolkit.target.baseUrl} does not answer as Open Banking Connect does (POST /payments/aspsps gives ` +
        `${outcomeOf(list)}); baseUrl must end just before /payments.`,
    );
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
