import { randomUUID } from "node:crypto";
import { InputError } from "../../../harness/input/errors.js";
import type { KeyPairSettings } from "../../../harness/target/fields.js";
import type { Outgoing } from "../../../harness/transport/connection.js";
import { type Exchange, outcomeOf } from "../../../harness/transport/exchange.js";
import type { KeyPair } from "../../../harness/transport/key-pair.js";
import { headerOf, type HttpRequest, type Screening } from "../../../harness/transport/request.js";
import type { IdentityName } from "../settings.js";
import { preStepToken } from "./oauth.js";
import { type SignatureOptions, signRequest } from "./signature.js";
import type { Token } from "./token.js";
import { Tpp } from "./tpp.js";

/** Codes that speak of who is calling, not of what was asked. */
const CREDENTIAL_CODES =
  /^(TOKEN_|CERTIFICATE_|SIGNATURE_|ROLE_|PSU_CREDENTIALS_|CORPORATE_ID_|SERVICE_BLOCKED|UNAUTHORIZED)/;

/** What a check may change about a call. */
export interface CallOptions extends Pick<HttpRequest, "headers" | "defect" | "repeatable" | "tls"> {
  /** Call as one of the target's other identities. */
  as?: IdentityName;
  /** By default the pre-step token, if there is one. */
  token?: Token | "none";
  seal?: KeyPairSettings;
  signature?: Partial<SignatureOptions> | "none";
  /** The last word on the request, after it has been signed. */
  tamper?: (request: Outgoing) => void;
  /** Statuses that this call asks for, although they usually mean lapsed credentials or throttling. */
  provokes?: 401 | 429;
}

export interface Call extends CallOptions, Pick<HttpRequest, "method" | "body" | "json"> {
  /** A path below the version prefix, such as `/consents`, or a link. */
  url: string | URL;
}

/** Speaks to the bank as a TPP: adds request ids, tokens and signatures, and sorts out answers about credentials. */
export class Bank extends Tpp {
  get(url: Call["url"], options?: CallOptions): Promise<Exchange> {
    return this.send({ method: "GET", url, ...options });
  }

  async send(call: Call): Promise<Exchange> {
    const { method, url, body, json, defect, repeatable } = call;
    const identity = call.as && this.settings.identities[call.as];
    const sealSettings =
      call.signature === "none" ? undefined : (call.seal ?? identity?.seal ?? this.settings.signatures.seal);
    const seal = sealSettings && (await this.keyPair(sealSettings));
    const hasOwnToken = identity?.headers && headerOf(identity.headers, "authorization") !== undefined;
    const needsPreStep = this.settings.sca.oauth?.mode === "pre-step" && !hasOwnToken;
    const token =
      call.token === "none"
        ? undefined
        : (call.token ?? (needsPreStep ? await preStepToken(this, call.as) : undefined));
    await token?.keepFresh();

    return this.kit.send({
      url: typeof url === "string" ? this.api + url : url,
      method,
      body,
      json,
      defect,
      repeatable,
      tls: call.tls ?? identity?.tls,
      headers: {
        Accept: "application/json",
        "X-Request-ID": randomUUID(),
        ...(call.token === "none" && { Authorization: undefined }),
        ...identity?.headers,
        ...call.headers,
      },
      sign: (request) => {
        if (token) request.headers.Authorization = `Bearer ${token.value}`;
        if (seal) this.#sign(request, seal, call.signature);
        call.tamper?.(request);
      },
      screen: (exchange) => (exchange.response.status < 401 ? undefined : screen(exchange, call, token)),
    });
  }

  #sign(request: Outgoing, { key, chain: [certificate] }: KeyPair, own: CallOptions["signature"]): void {
    if (!certificate) throw new InputError("berlinGroup.signatures.seal needs the certificate as well as the key");
    if (headerOf(request.headers, "date") === undefined) request.headers.Date = this.kit.now().toUTCString();
    signRequest(request, key, certificate, { ...this.settings.signatures, ...(own !== "none" && own) });
  }
}

async function screen(exchange: Exchange, { provokes }: Call, token: Token | undefined): Promise<Screening> {
  const { request, response, codes } = exchange;
  if (response.status === 429) return provokes === 429 && !("retry-after" in response.headers) ? "answer" : undefined;
  const isAboutCredentials =
    codes.length > 0 ? codes.some((code) => CREDENTIAL_CODES.test(code)) : response.status === 401;
  if (response.status > 403 || !isAboutCredentials) return undefined;

  const hasLapsed = codes.includes("TOKEN_EXPIRED");
  if (provokes === 401 && !hasLapsed) return undefined;
  const mayBeToken = codes.length === 0 || codes.some((code) => code.startsWith("TOKEN_"));
  if (mayBeToken && (await token?.renew(request.headers.authorization?.slice("Bearer ".length) ?? ""))) return "resend";
  if (provokes === 401 && !token && request.defect) return undefined;
  return { blocked: credentialRefusal(exchange) };
}

const ADVICE: [code: RegExp, advice: string][] = [
  [/^(TOKEN_|UNAUTHORIZED)/, "check berlinGroup.sca.oauth, or the Authorization header"],
  [/^SIGNATURE_/, "check berlinGroup.signatures"],
  [/^(CERTIFICATE_|ROLE_)/, "check the certificates under tls and berlinGroup.signatures"],
  [/^(PSU_|CORPORATE_|SERVICE_)/, "check berlinGroup.psu"],
];

const GENERAL_ADVICE =
  "check the client certificate (tls), any API key (headers) and the token (berlinGroup.sca.oauth)";

export function credentialRefusal(exchange: Exchange): string {
  const advice = ADVICE.find(([pattern]) => exchange.codes.some((code) => pattern.test(code)))?.[1] ?? GENERAL_ADVICE;
  return `${exchange.request.url.origin} refuses the credentials with ${outcomeOf(exchange)}: ${advice}.`;
}
