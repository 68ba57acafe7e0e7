import { textAt } from "../../../harness/input/json.js";
import { block, expect, fail } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen } from "../../../harness/runner/proof.js";
import { declares } from "../chapters.js";
import { DENIED } from "../client/access.js";
import { grant, mainReference, newAccess, RECURRING_CONSENT } from "../client/consents.js";
import { submit } from "../client/creation.js";
import { defectsOf } from "../client/defects.js";
import {
  askWith,
  fundsConsentRequest,
  mayReplaceConsents,
  newFundsConsent,
  question,
  requireAnswer,
} from "../client/funds.js";
import { mainAccount } from "../client/payment-bodies.js";
import { ANY_REFUSAL, expectRefusal, explanationIn, FORMAT_ERROR } from "../client/refusal.js";
import { memberOf, read, readStatus, remove, statusOf } from "../client/resources.js";
import { requireCustomer } from "../client/sca.js";
import { chapter, check } from "./funds.js";
import { expectUnknownIdRefused } from "./resource-checks.js";

const isExtended = declares("funds.consent: extended", ({ funds }) => funds.consent === "extended");

export const fundsConsentChecks = [
  check({
    id: "bg.funds.consent",
    level: "must",
    source: "Confirmation of Funds Consent 2.0, 5.4.1 to 5.4.3",
    implied: true,
    title: "A consent to funds checks is created and read back, and an invalid or unknown one is refused",
    notApplicable: isExtended,
    async run(context) {
      const { bank, each, report } = context;
      const details = {
        account: mainReference(bank),
        cardInformation: "Test card",
        registrationInformation: "Test contract",
      };
      const { exchange, resource } = await submit(bank, { ...fundsConsentRequest(bank, details), explicit: true });
      if ([403, 404].includes(exchange.response.status))
        block(
          `The bank has no consents for funds checks (${explanationIn(exchange)}). Check berlinGroup.funds.consent.`,
        );
      accepted(exchange);
      const consent =
        resource ?? block("The bank names no id for the consent that it created.", "bg.schema.response-body");
      const defects = defectsOf(
        bank.contract.schema("consentsConfirmationOfFunds"),
        details,
        ({ kind }) => kind === "missing" || kind === "too-long",
      );
      await each(defects, async (defect) => {
        return expectRefusal(
          (await submit(bank, { ...fundsConsentRequest(bank, defect.apply(details)), defect })).exchange,
          FORMAT_ERROR,
        );
      });
      await each({ "unknown id": consent }, (like) => expectUnknownIdRefused(context, like, true));
      const content = await read(bank, consent);
      accepted(content);
      const [expected, actual] = [mainAccount(bank.settings).iban, textAt(content.response.json, "/account/iban")];
      if (actual !== undefined && actual !== expected)
        report({
          message: "The consent is read back with another account",
          pointer: "/account/iban",
          expected,
          actual,
        });
      memberOf(content, "/account");
      return seen(content);
    },
  }),

  check({
    id: "bg.funds.consent-enforced",
    level: "must",
    source: "Confirmation of Funds Consent 2.0, 4.4.1, 5.5; IG 14.11.1",
    implied: true,
    title: "A consent to funds checks works only between its authorisation and its deletion",
    notApplicable: isExtended,
    async run({ bank, each }) {
      await requireAnswer(bank);
      const consent = await newFundsConsent(bank);
      const expectDenied = async (name: string): Promise<Proof> => {
        const answer = await askWith(bank, consent, question(bank), { defect: { name }, provokes: 401 });
        return expectRefusal(answer, answer.codes.includes("NO_PIIS_ACTIVATION") ? ANY_REFUSAL : DENIED);
      };
      await each({ "before authorisation": consent }, (_, name) => expectDenied(name));
      await grant(bank, consent);
      accepted(await askWith(bank, consent, question(bank)));

      accepted(await remove(bank, consent));
      const proof = await each({ "after deletion": consent }, (_, name) => expectDenied(name));
      if (!consent.token)
        expect(await statusOf(bank, consent), "A deleted consent has the wrong status").to.equal("terminatedByTpp");
      return proof;
    },
  }),

  chapter.check({
    id: "bg.funds.no-side-effects",
    level: "must",
    source: "Confirmation of Funds Consent 2.0, 5.4.1; IG 6.3.1.1",
    title:
      "A consent to funds checks outlives a second one and, where permitted, a new recurring consent on account information",
    notApplicable: isExtended,
    disturbs: RECURRING_CONSENT,
    async run({ bank }) {
      requireCustomer(bank);
      const { consent } = await grant(bank, await newFundsConsent(bank));
      const expectStillValid = async (message: string, kind: string): Promise<Proof> => {
        const { status, proof } = await readStatus(bank, consent);
        if (status !== "valid") fail({ message, kind, pointer: "/consentStatus", expected: "valid", actual: status });
        return proof;
      };
      await grant(bank, await newFundsConsent(bank));
      const proof = await expectStillValid("A second consent to funds checks ends the first", "second");
      if (!mayReplaceConsents(bank)) return proof;
      await newAccess(bank, { recurringIndicator: true });
      return expectStillValid("A consent on account information ends the consent to funds checks", "accounts");
    },
  }),
];
