import { listAt, textAt } from "../../../harness/input/json.js";
import { block, fail } from "../../../harness/runner/expect.js";
import { accepted } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { linksAt, segment } from "../contract/links.js";
import type { Psu } from "../settings.js";
import type { Bank, CallOptions } from "./bank.js";
import {
  customerVariables,
  findEndpoints,
  type Grant,
  hasToken,
  oauthError,
  randomState,
  redeemCode,
  refresh,
  requestCode,
} from "./oauth.js";
import { type Approach, callResource, markAuthorised, psuHeaders, type Resource, scaHeaders } from "./resources.js";
import { Token } from "./token.js";

export type Step = "redirect" | "oauth" | "otp" | "method" | "password" | "identify" | "start" | "decoupled";

/** The links that ask for each step, latest step first (IG 4.15). */
const STEP_LINKS: [Step, ...names: string[]][] = [
  ["oauth", "scaOAuth"],
  ["redirect", "scaRedirect"],
  ["otp", "authoriseTransaction", "startAuthorisationWithTransactionAuthorisation"],
  ["method", "selectAuthenticationMethod", "startAuthorisationWithAuthenticationMethodSelection"],
  ["password", "updatePsuAuthentication", "startAuthorisationWithPsuAuthentication"],
  ["identify", "updatePsuIdentification", "startAuthorisationWithPsuIdentification"],
  ["start", "startAuthorisation"],
];
const SCOPES: Record<string, string> = {
  payment: "PIS",
  cancellation: "PIS",
  basket: "PIS",
  consent: "AIS",
  "funds-consent": "PIIS",
};
const AUTHORISATION_ID = /authorisations\/([^/?#]+)/;
const MAX_STEPS = 10;

export const FINAL_SCA = ["finalised", "exempted", "failed"];

export interface FlowOptions {
  psu?: Psu;
  decision?: "approve" | "deny";
  /** The 202 of a cancellation, when it is that which is authorised. */
  cancellation?: Exchange;
  /** Start a further authorisation, whatever links the creation gave. */
  anew?: boolean;
}

/** One authorisation, taken step by step along the links that the bank returns. */
export class Flow {
  /** The bank's latest answer, whose links say what comes next. */
  last: Exchange;
  approach: Approach | undefined;
  scaStatus: string | undefined;
  authorisationId: string | undefined;
  scaStatusLink: string | undefined;
  /** Set once the customer has been to the bank. `landing` is where the browser came back. */
  visit: { state: string; landing: URL | undefined; grant?: Grant } | undefined;
  tokenResponse: Exchange | undefined;
  /** Whether the TPP has started the authorisation, and not the bank. */
  hasStarted = false;
  readonly taken: Step[] = [];
  readonly kind: string;
  readonly #psu: Psu;
  readonly #decision: "approve" | "deny";
  #links: Record<string, string> = {};

  constructor(
    readonly bank: Bank,
    readonly resource: Resource,
    { psu, decision = "approve", cancellation, anew }: FlowOptions = {},
  ) {
    this.#psu = psu ?? resource.preferences.psu ?? bank.settings.psu;
    this.#decision = decision;
    this.kind = cancellation ? "cancellation" : resource.kind;
    this.last = cancellation ?? resource.created;
    this.#note(this.last);
    const starts = Object.entries(this.#links).filter(([name]) => name.startsWith("startAuthorisation"));
    if (anew) {
      this.#links = starts.length > 0 ? Object.fromEntries(starts) : { startAuthorisation: this.collection };
      this.authorisationId = this.scaStatusLink = undefined;
    }
  }

  /** The list of this kind of authorisation. */
  get collection(): string {
    return `${this.resource.url}/${this.kind === "cancellation" ? "cancellation-" : ""}authorisations`;
  }

  /** The authorisation itself, once there is one. */
  get url(): URL | undefined {
    if (this.scaStatusLink !== undefined) return this.bank.follow(this.scaStatusLink);
    return this.authorisationId === undefined
      ? undefined
      : new URL(`${this.collection}/${segment(this.authorisationId)}`);
  }

  /** Whether the customer has been to the bank, or has given it a password. */
  get hasCustomerActed(): boolean {
    return this.visit !== undefined || this.taken.includes("password") || this.taken.includes("otp");
  }

  get confirmationLink(): string | undefined {
    return this.#links.confirmation;
  }

  /** What the bank asks for now, or undefined when only waiting is left. */
  get next(): Step | undefined {
    if (this.visit || FINAL_SCA.includes(this.scaStatus ?? "")) return undefined;
    const linked = STEP_LINKS.find(([, ...names]) => names.some((name) => name in this.#links))?.[0];
    // The bank's own documentation can put OAuth behind a plain redirect link.
    if (
      linked === "redirect" &&
      this.bank.settings.sca.oauth?.mode === "integrated" &&
      this.bank.settings.sca.oauth.metadataUrl
    )
      return "oauth";
    return linked ?? (this.approach === "decoupled" ? "decoupled" : undefined);
  }

  /** Takes steps until one of `stops` is next or none is left, and says which is next. */
  async runUntil(...stops: Step[]): Promise<Step | undefined> {
    for (let step = this.next; step !== undefined; step = this.next) {
      if (stops.includes(step)) return step;
      if (this.taken.length >= MAX_STEPS)
        fail({ message: "The links of an authorisation lead in a circle", actual: this.taken.join(", ") });
      if (step === "oauth") await this.#redeem(await this.visitOAuth());
      else if (step === "redirect" || step === "decoupled") await this.#visitBank(step);
      else accepted(await this.take(step));
    }
    return undefined;
  }

  /** Sends what a step asks for, and moves on if the bank accepts it. */
  async take(step: Step, options?: CallOptions): Promise<Exchange> {
    this.taken.push(step);
    const answer = await this.send(step, undefined, options);
    if (!isSuccess(answer)) return answer;
    this.hasStarted ||= answer.request.method === "POST";
    this.#note(answer);
    return answer;
  }

  /** Sends what a step asks for, or other content in its place. The flow does not move on. */
  send(step: Step, json: unknown = this.#content(step), options: CallOptions & { url?: URL } = {}): Promise<Exchange> {
    const [, ...names] = STEP_LINKS.find(([known]) => known === step) ?? [];
    const name = names.find((one) => one in this.#links) ?? "";
    const href = this.#links[name] ?? "";
    // A start link that points at an existing authorisation is a finding; such banks expect PUT there.
    const starts = name.startsWith("start") && !AUTHORISATION_ID.test(href);
    const headers = starts
      ? scaHeaders(this.bank.settings, { ...this.resource.preferences, psu: this.#psu, explicit: false })
      : psuHeaders(this.#psu);
    // A start in the decoupled approach calls the customer, who may be quicker than we are.
    const callsCustomer = (this.resource.preferences.approach ?? this.bank.settings.sca.approaches[0]) === "decoupled";
    if (step === "password" || step === "otp" || callsCustomer) markAuthorised(this.resource);
    const call = { json, ...options, headers: { ...headers, ...options.headers } };
    return callResource(this.bank, this.resource, starts ? "POST" : "PUT", options.url ?? this.bank.follow(href), call);
  }

  /** @param changes Replace parameters of the authorisation request; undefined leaves one out. */
  async visitOAuth(changes?: Record<string, string | undefined>): Promise<Grant> {
    const endpoints = await findEndpoints(this.bank, this.#links.scaOAuth);
    if (this.#decision === "approve") markAuthorised(this.resource);
    const scope = `${SCOPES[this.kind] ?? ""}:${this.resource.id}`;
    const grant = await requestCode(this.bank, endpoints, {
      scope,
      decision: this.#decision,
      variables: this.#variables(),
      changes,
    });
    this.approach = "redirect";
    this.visit = { state: grant.state, landing: grant.landing, grant };
    return grant;
  }

  /** The confirmation call of IG 7.6.4, with the code that the browser brought back unless another is given. */
  confirm(code = this.visit?.landing?.searchParams.get("confirmationCode"), options?: CallOptions): Promise<Exchange> {
    if (!code && !this.visit?.grant)
      block("The bank asks for a confirmation, but the customer came back with no confirmationCode.");
    const json = code ? { confirmationCode: code } : {};
    const url = this.bank.follow(this.confirmationLink ?? "");
    return callResource(this.bank, this.resource, "PUT", url, { json, headers: psuHeaders(this.#psu), ...options });
  }

  /** Takes all steps, and the confirmation where the bank asks for one. */
  async run(): Promise<void> {
    await this.runUntil();
    if (this.visit && this.confirmationLink !== undefined && this.#decision === "approve") {
      const answer = await this.confirm();
      accepted(answer);
      this.#note(answer);
    }
    if (this.visit || this.scaStatus !== undefined) return;
    if (Object.keys(this.#links).some((name) => /Encrypted|Proprietary|Additional/.test(name))) {
      block("The bank asks for an encrypted password or proprietary data, for which the guidelines give no format.");
    }
  }

  async #visitBank(step: "redirect" | "decoupled"): Promise<void> {
    const state = randomState();
    const link = step === "redirect" ? this.bank.follow(this.#links.scaRedirect ?? "") : undefined;
    // Appended as text: a bank's link may carry a signature over its exact spelling.
    if (link && !link.searchParams.has("state")) link.search += `${link.search ? "&" : ""}state=${state}`;
    const variables = { ...this.#variables(), approach: step };
    const { redirectUri } = this.bank.settings.sca;
    if (this.#decision === "approve") markAuthorised(this.resource);
    const landing = await this.bank.customer({
      link: link?.href ?? "",
      redirectUri,
      decision: this.#decision,
      variables,
    });
    this.approach = step;
    this.visit = { state: link?.searchParams.get("state") ?? state, landing };
  }

  async #redeem(grant: Grant): Promise<void> {
    if (this.#decision === "deny") return;
    const answer = (this.tokenResponse = await redeemCode(this.bank, grant));
    if (answer.response.status === 401 || oauthError(answer).endsWith("invalid_client")) {
      block(`The token endpoint refuses the client (${oauthError(answer)}): check tls and berlinGroup.sca.oauth.`);
    }
    if (!hasToken(answer))
      fail({
        message: "A valid token request gets no token",
        expected: "200 with access_token",
        actual: oauthError(answer),
      });
    this.resource.token = new Token(answer, (token) => refresh(this.bank, grant.endpoints, token));
  }

  #content(step: Step): unknown {
    const needed = (name: "id" | "password" | "otp"): string =>
      this.#psu[name] ?? block(`The bank asks for the customer's ${name}. Set berlinGroup.psu.${name}.`);
    if (step === "identify") needed("id");
    if (step === "password") return { psuData: { password: needed("password") } };
    if (step === "otp") return { scaAuthenticationData: needed("otp") };
    if (step !== "method") return {};
    const { method, decoupledMethod } = this.#psu;
    const wanted = this.resource.preferences.approach === "decoupled" ? (decoupledMethod ?? method) : method;
    return {
      authenticationMethodId:
        wanted ?? this.methods[0] ?? block("The bank offers no SCA method to choose.", "bg.links.sca-data"),
    };
  }

  /** The ids of the SCA methods in the latest answer. */
  get methods(): string[] {
    return listAt(this.last.response.json, "/scaMethods").flatMap(
      (method) => textAt(method, "/authenticationMethodId") ?? [],
    );
  }

  #variables(): Record<string, string> {
    const known = {
      resourceKind: this.kind,
      resourceId: this.resource.id,
      authorisationId: this.authorisationId ?? "",
    };
    return customerVariables(this.#psu, known);
  }

  #note(answer: Exchange): void {
    const { json, headers } = answer.response;
    this.last = answer;
    this.#links = linksAt(json);
    this.scaStatus = textAt(json, "/scaStatus");
    this.scaStatusLink = this.#links.scaStatus ?? this.scaStatusLink;
    const inLinks = Object.values(this.#links).map((href) => AUTHORISATION_ID.exec(href)?.[1]);
    this.authorisationId = textAt(json, "/authorisationId") ?? this.authorisationId ?? inLinks.find(Boolean);
    const stated = headers["aspsp-sca-approach"]?.toLowerCase();
    if (stated === "redirect" || stated === "embedded" || stated === "decoupled") this.approach = stated;
    else if ("authoriseTransaction" in this.#links) this.approach = "embedded";
  }
}
