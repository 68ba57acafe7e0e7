import { block, skip } from "../../../harness/runner/expect.js";
import type { Proof } from "../../../harness/runner/proof.js";
import type { Context } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { consentToAuthorise } from "../client/consents.js";
import type { Flow, FlowOptions, Step } from "../client/flow.js";
import { offersOf } from "../client/payment-bodies.js";
import { mainOffer, paymentToAuthorise } from "../client/payments.js";
import type { Approach, Preferences, Resource } from "../client/resources.js";
import { approve, NOT_PERMITTED, startFlow } from "../client/sca.js";

export const FINALISED_ALONE = "An authorisation is finalised before the customer has acted";

export type NewSubject = (preferences?: Preferences) => Promise<Resource>;

/** What the target lets us authorise. A one-off consent comes first, since it moves no money. */
export function scaSubjects(bank: Bank): Record<string, NewSubject> {
  const { settings, kit } = bank;
  const pays = kit.target.permit.authorisePayments && offersOf(settings, "single").length > 0;
  return {
    ...(settings.services.includes("accounts") && {
      consent: (preferences) => consentToAuthorise(bank, {}, preferences),
    }),
    ...(pays && { payment: (preferences) => paymentToAuthorise(bank, mainOffer(bank), preferences) }),
  };
}

export function newSubject(bank: Bank, preferences?: Preferences): Promise<Resource> {
  return Object.values(scaSubjects(bank))[0]?.(preferences) ?? skip(NOT_PERMITTED);
}

export function eachScaSubject({ bank, each }: Context, test: (create: NewSubject) => Promise<Proof>): Promise<Proof> {
  const subjects = scaSubjects(bank);
  return Object.keys(subjects).length > 0 ? each(subjects, test) : skip(NOT_PERMITTED);
}

/** A new authorisation, taken to where the bank asks for `step`. */
export async function flowAt(
  bank: Bank,
  approach: Approach,
  step: Step,
  options?: FlowOptions,
  create = newSubject.bind(null, bank),
): Promise<Flow> {
  const flow = startFlow(bank, await create({ approach }), options);
  const later: Step[] = ["otp", "redirect", "oauth", "decoupled"];
  const next = await bank.kit.setup("bg.sca.authorise", () => flow.runUntil(step, ...later));
  if (next === step) return flow;
  if (flow.approach !== undefined && flow.approach !== approach) blockByApproach(approach, flow);
  skip(`The bank's authorisation has no ${step} step.`);
}

/** The twin of a faulty step: one authorisation in this approach that goes well from its start to its end. */
export function requireGoodFlow(bank: Bank, approach: Approach, explicit?: true): Promise<unknown> {
  return bank.kit.setup("bg.sca.authorise", () =>
    bank.kit.once(`good ${approach} flow ${explicit ?? false}`, async () =>
      approve(startFlow(bank, await newSubject(bank, { approach, explicit }))),
    ),
  );
}

/** Preferences do not bind a bank (IG 5.3.1), so another approach is no finding, but the declared one stays untested. */
export function blockByApproach(wanted: Approach, flow: Flow): never {
  block(
    `Asked for the ${wanted} approach, the bank chose ${flow.approach ?? "another"}. Check berlinGroup.sca.approaches.`,
  );
}
