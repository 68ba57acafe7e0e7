// The authorisation endpoints of IG 7, which every kind of resource shares.
import type { JsonObject } from "../../../definition.js";
import { type Guard, Refusal } from "../../basics/guards.js";
import { ok, type Reply } from "../../basics/reply.js";
import { asObject } from "../../basics/values.js";
import type { Call } from "../../requests/call.js";
import { object, readJson, text } from "../../requests/shapes.js";
import type { Authorisation, Resource } from "../../state/resource.js";
import { approachHeader, notePreferences, startLinks } from "./start.js";
import {
  DECOUPLED_METHOD,
  finalise,
  identifyPsu,
  isFinal,
  methodsOf,
  newAuthorisation,
  nextStep,
  usesOAuth,
} from "./steps.js";
import { ensureTokenFor } from "./tokens.js";

const OTP_TRIES = 3;
const MOST_AUTHORISATIONS = 100;

const UPDATE = object({
  psuData: object({ password: text() }, ["password"]),
  authenticationMethodId: text(35),
  scaAuthenticationData: text(),
  confirmationCode: text(),
});

/** One update of one authorisation. */
class Update {
  constructor(
    private readonly call: Call,
    private readonly resource: Resource,
    private readonly authorisation: Authorisation,
  ) {}

  apply(): void {
    const { call, resource, authorisation } = this;
    const body: JsonObject = call.raw.length > 0 ? readJson(call, UPDATE) : {};
    const psuId = call.header("PSU-ID") ?? (resource.signers.length === 1 ? resource.psuId : undefined);
    if (authorisation.approach !== "redirect" && authorisation.status === "received" && psuId !== undefined) {
      identifyPsu(call, resource, authorisation, psuId);
    }
    if (body.psuData !== undefined) this.authenticate(asObject(body.psuData).password);
    else if (body.authenticationMethodId !== undefined) this.selectMethod(body.authenticationMethodId);
    else if (body.scaAuthenticationData !== undefined) this.checkOtp(body.scaAuthenticationData);
    else if (body.confirmationCode !== undefined) this.confirmWithCode(body.confirmationCode);
    else if (authorisation.approach === "redirect" && call.operation === "updateAuthorisation") this.confirmWithToken();
  }

  private expect(status: string): void {
    this.call.ensure("sca-order", this.authorisation.status === status);
  }

  /** Refuses wrong credentials with a link to the next try (IG 7.2.2, 7.3). */
  private refuseCredentials(guard: Guard): never {
    const { call, resource, authorisation } = this;
    const mustStartAgain = isFinal(authorisation) || call.operation === "startAuthorisation";
    throw new Refusal(
      guard,
      undefined,
      mustStartAgain ? startLinks(call, resource) : nextStep(call, resource, authorisation)._links,
    );
  }

  private authenticate(password: unknown): void {
    const { call, resource, authorisation } = this;
    call.ensure("mandatory", authorisation.approach !== "embedded" || authorisation.status !== "received", "PSU-ID");
    this.expect("psuIdentified");
    if (password !== authorisation.psu?.password && !call.skips("password")) this.refuseCredentials("password");
    authorisation.status = "psuAuthenticated";
    const [first, second] = methodsOf(call.bank);
    if (call.bank.policy.exempts(resource)) finalise(call, resource, authorisation, authorisation.psu);
    else if (!second) this.selectMethod(first?.authenticationMethodId);
  }

  private selectMethod(id: unknown): void {
    const { call, authorisation } = this;
    this.expect("psuAuthenticated");
    const method = methodsOf(call.bank).find(({ authenticationMethodId }) => authenticationMethodId === id);
    call.ensure("sca-method", method !== undefined, "authenticationMethodId");
    authorisation.methodId = (method ?? methodsOf(call.bank)[0])?.authenticationMethodId;
    // Picking the app turns an embedded authorisation into a decoupled one (IG 5.1.11).
    if (id === DECOUPLED_METHOD) authorisation.approach = "decoupled";
    authorisation.status = id === DECOUPLED_METHOD ? "started" : "scaMethodSelected";
  }

  private checkOtp(otp: unknown): void {
    const { call, resource, authorisation } = this;
    this.expect("scaMethodSelected");
    if (otp !== (authorisation.psu ?? resource.signers[0])?.otp && !call.skips("otp")) {
      if (++authorisation.wrongOtps >= OTP_TRIES) authorisation.status = "failed";
      this.refuseCredentials("otp");
    }
    finalise(call, resource, authorisation, authorisation.psu);
  }

  private confirmWithCode(code: unknown): void {
    const { call, resource, authorisation } = this;
    this.expect("unconfirmed");
    if (code === authorisation.confirmationCode || call.skips("confirmation-code")) {
      finalise(call, resource, authorisation, authorisation.psu);
    } else {
      authorisation.status = "failed";
      resource.reject();
    }
  }

  private confirmWithToken(): void {
    const { call, resource, authorisation } = this;
    this.expect("unconfirmed");
    if (!usesOAuth(call)) throw new Refusal("mandatory", "confirmationCode");
    ensureTokenFor(call, resource);
    finalise(call, resource, authorisation, authorisation.psu);
  }
}

function progress(call: Call, resource: Resource, authorisation: Authorisation, status: number): Reply {
  const body = {
    scaStatus: authorisation.status,
    authorisationId: authorisation.id,
    ...nextStep(call, resource, authorisation),
  };
  return { status, headers: approachHeader(authorisation.approach), body };
}

export function start(call: Call, resource: Resource): Reply {
  call.ensure("resource-open", resource.isOpen && resource.authorisations.length < MOST_AUTHORISATIONS);
  notePreferences(call, resource);
  const authorisation = newAuthorisation(resource);
  new Update(call, resource, authorisation).apply();
  resource.authorisations.push(authorisation);
  call.authorisation = authorisation;
  return progress(call, resource, authorisation, 201);
}

export function list({ authorisations }: Resource): Reply {
  return ok({ authorisationIds: authorisations.map(({ id }) => id) });
}

function findAuthorisation(call: Call, { authorisations }: Resource): Authorisation {
  const own = authorisations.find(({ id }) => id === call.params.authorisationId);
  const authorisation = own ?? (call.skips("authorisation-known") ? authorisations.at(-1) : undefined);
  if (!authorisation) throw new Refusal("authorisation-known");
  call.authorisation = authorisation;
  return authorisation;
}

export function readStatus(call: Call, resource: Resource): Reply {
  return ok({ scaStatus: findAuthorisation(call, resource).status });
}

export function update(call: Call, resource: Resource): Reply {
  const authorisation = findAuthorisation(call, resource);
  const isOver = isFinal(authorisation);
  if (authorisation.status === "failed") call.ensure("sca-not-failed", false);
  else call.ensure("sca-not-done", !isOver);
  if (isOver) return progress(call, resource, authorisation, 200);
  call.ensure("resource-open", resource.isOpen);
  new Update(call, resource, authorisation).apply();
  return progress(call, resource, authorisation, 200);
}
