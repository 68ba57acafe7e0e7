import Big from "big.js";
import { amountDefects } from "../../../generators/amount.js";
import { minorUnits } from "../../../generators/currency.js";
import { iban, ibanDefects } from "../../../generators/iban.js";
import { type JsonObject, textAt, valueAt } from "../../../harness/input/json.js";
import { block, expect, fail } from "../../../harness/runner/expect.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { declares, inChapter, offers } from "../chapters.js";
import { DENIED } from "../client/access.js";
import type { Bank, CallOptions } from "../client/bank.js";
import { type Access, grant, mainAccess, mainReference, newAccess, RECURRING_CONSENT } from "../client/consents.js";
import { defectsOf, withValue } from "../client/defects.js";
import { mainAccount, modestAmount } from "../client/payment-bodies.js";
import { ANY_REFUSAL, expectRefusal, explanationIn, FORMAT_ERROR } from "../client/refusal.js";
import { create, type Creation, read, remove, type Resource, statusOf, submit } from "../client/resources.js";
import { requireCustomer } from "../client/sca.js";
import { expectUnknownIdRefused, unknownIdLike } from "./resource-checks.js";

const chapter = inChapter("Funds confirmation", offers("funds"));
// Some banks end a funds consent together with the recurring one, which one check reports and no other should suffer from.
const check: typeof chapter.check = (own) => chapter.check({ uses: RECURRING_CONSENT, ...own });
const isExtended = declares("funds.consent: extended", ({ funds }) => funds.consent === "extended");

const ACCOUNT_REFUSED = {
  statuses: [400],
  codes: ["FORMAT_ERROR", "RESOURCE_UNKNOWN", "NO_PIIS_ACTIVATION", "CARD_INVALID"],
};

function question(bank: Bank, amount?: string): JsonObject {
  const { currency } = mainAccount(bank.settings);
  return {
    account: mainReference(bank),
    instructedAmount: { currency, amount: amount ?? modestAmount(bank.kit.target.maxAmount, currency) },
  };
}

function consentRequest(bank: Bank, json: unknown = { account: mainReference(bank) }): Creation {
  return { kind: "funds-consent", collection: new URL(`${bank.root}/v2/consents/confirmation-of-funds`), json };
}

function newConsent(bank: Bank): Promise<Resource> {
  return bank.kit.setup("bg.funds.consent", () => create(bank, consentRequest(bank)));
}

function mayReplaceConsents({ settings, kit }: Bank): boolean {
  return settings.services.includes("accounts") && kit.target.permit.replaceConsents;
}

/** What the bank wants as Consent-ID, if anything. */
function fundsAccess(bank: Bank): Promise<Access | undefined> {
  return bank.kit.once("funds access", async () => {
    const { consent, consentId } = bank.settings.funds;
    if (consent === "none") return undefined;
    if (consent === "given") return { id: consentId ?? block("Set berlinGroup.funds.consentId.") };
    requireCustomer(bank);
    if (mayReplaceConsents(bank)) await mainAccess(bank).catch(() => undefined);
    return grant(bank, await newConsent(bank));
  });
}

function askWith(bank: Bank, access: Access | undefined, json: unknown, options: CallOptions = {}): Promise<Exchange> {
  const headers = access && { "Consent-ID": access.id };
  return bank.send({
    method: "POST",
    url: "/funds-confirmations",
    json,
    headers,
    token: access?.token,
    repeatable: true,
    ...options,
  });
}

async function ask(bank: Bank, json: unknown, options?: CallOptions): Promise<Exchange> {
  return askWith(bank, await fundsAccess(bank), json, options);
}

function tryQuestion(bank: Bank): Promise<Exchange> {
  return bank.kit.once("funds answer", () => ask(bank, question(bank)));
}

/** The customer must have enabled the account for this TPP, so a refusal of the plain question fails nothing. */
async function plainAnswer(bank: Bank): Promise<Exchange> {
  const answer = await tryQuestion(bank);
  if (answer.response.status >= 400 && answer.response.status < 500) {
    const hint = "Check berlinGroup.services, berlinGroup.funds and berlinGroup.testData.accounts.";
    block(`The bank answers no funds check (${explanationIn(answer)}). ${hint}`);
  }
  expect(answer).to.be.accepted();
  return answer;
}

function requireAnswer(bank: Bank): Promise<Exchange> {
  return bank.kit.setup("bg.funds.answer", () => plainAnswer(bank));
}

export const fundsChecks = [
  check({
    id: "bg.funds.answer",
    level: "must",
    source: "IG 10.2",
    title: "A funds check is answered, also with a payee of 70 characters and for an amount that no account covers",
    async run({ bank, each, report }) {
      const answer = await tryQuestion(bank);
      // FORMAT_ERROR is also the code for an account that the bank does not know.
      if (answer.codes.includes("FORMAT_ERROR")) {
        const message = "A funds check with all that the guidelines and the target ask for is refused";
        report({ message, expected: "200", actual: explanationIn(answer), level: "should" });
      }
      await plainAnswer(bank);
      await each(
        { payee: { ...question(bank), payee: "P".repeat(70) }, "large amount": question(bank, "999999999") },
        async (json) => {
          expect(await ask(bank, json)).to.be.accepted();
        },
      );
    },
  }),

  check({
    id: "bg.funds.balance",
    level: "must",
    source: "IG 10.2",
    title: "Funds are available up to the account's balance, and not one cent above it",
    notApplicable: declares("testData.accounts[0].balance", ({ testData }) => testData.accounts[0]?.balance),
    async run({ bank, each, settings }) {
      await requireAnswer(bank);
      const { balance = "0", currency } = mainAccount(settings);
      const decimals = minorUnits(currency) ?? 2;
      const cent = new Big(`1e-${decimals}`);
      const amounts = {
        smallest: cent,
        "the balance": new Big(balance),
        "one cent more": cent.plus(balance),
        "far more": new Big(balance).plus(1_000_000),
      };
      await each(Object.fromEntries(Object.entries(amounts).filter(([, amount]) => amount.gt(0))), async (amount) => {
        const answer = await ask(bank, question(bank, amount.toFixed(decimals)));
        expect(answer).to.be.accepted();
        // A wrong type is the schema's finding.
        const [expected, actual] = [
          String(amount.lte(balance)),
          String(valueAt(answer.response.json, "/fundsAvailable")),
        ];
        if (actual !== expected)
          fail({
            message: "fundsAvailable does not fit the declared balance",
            pointer: "/fundsAvailable",
            expected,
            actual,
          });
      });
    },
  }),

  check({
    id: "bg.funds.invalid",
    level: "must",
    source: "IG 10.2, 14.3, 14.11.1",
    title: "A funds check with a member missing, too long or malformed is refused",
    async run({ bank, each, draw, settings, target }) {
      await requireAnswer(bank);
      const valid = question(bank);
      const full = { ...valid, payee: "Test Merchant", cardNumber: "1234" };
      const isDistinct = ({ pointer, kind }: { pointer: string; kind: string }): boolean =>
        pointer !== "" && kind !== "null" && (kind !== "coercible-type" || pointer.endsWith("/amount"));
      await each(defectsOf(bank.contract.schema("confirmationOfFunds"), full, isDistinct), async (defect) => {
        expectRefusal(
          await ask(bank, defect.apply(valid), { defect }),
          defect.pointer.startsWith("/instructed") ? FORMAT_ERROR : ACCOUNT_REFUSED,
        );
      });
      const amounts = amountDefects({ currency: mainAccount(settings).currency, max: target.maxAmount });
      const values = {
        "IBAN checksum": ["/account/iban", ibanDefects().checksum],
        "too many decimals": ["/instructedAmount/amount", amounts["too-many-decimals"]],
        "amount with letters": ["/instructedAmount/amount", amounts["letters-around-digits"]],
      } as const;
      await each(values, async ([pointer, value], name) => {
        expectRefusal(
          await ask(bank, withValue(valid, pointer, value && draw(value)), { defect: { name, pointer } }),
          ACCOUNT_REFUSED,
        );
      });
    },
  }),

  check({
    id: "bg.funds.other-account",
    level: "must",
    source: "IG 10.2, 14.11.1, 14.11.4",
    title: "No funds are confirmed for an account that the bank does not hold, or that the consent does not name",
    notApplicable: ({ environment }) =>
      environment === "production" && "On production, only the declared accounts are asked about.",
    async run({ bank, each, draw, settings }) {
      await requireAnswer(bank);
      const foreign = draw(iban({ country: mainAccount(settings).iban.startsWith("MT") ? "NO" : "MT" }));
      const second = settings.funds.consent === "extended" ? settings.testData.accounts[1]?.iban : undefined;
      await each({ unknown: foreign, ...(second && { "not in the consent": second }) }, async (account, name) => {
        const defect = { name, pointer: "/account/iban" };
        const answer = await ask(bank, withValue(question(bank), defect.pointer, account), { defect, provokes: 401 });
        // A plain "no" gives nothing away.
        const isNo = name === "unknown" && valueAt(answer.response.json, "/fundsAvailable") === false;
        expectRefusal(answer, { ...ANY_REFUSAL, ifAccepted: isNo ? "may" : "must" });
      });
    },
  }),

  check({
    id: "bg.funds.consent-header",
    level: "must",
    source: "IG 10.2, 14.11.1",
    title: "Where a funds check needs a Consent-ID, one without it or with an unknown one is refused",
    notApplicable: declares("funds.consent", ({ funds }) => funds.consent !== "none"),
    async run({ bank, each }) {
      await requireAnswer(bank);
      const { id = "", token } = (await fundsAccess(bank)) ?? {};
      await each({ missing: undefined, unknown: unknownIdLike(id) }, async (value, name) => {
        const answer = await askWith(bank, { id, token }, question(bank), {
          headers: { "Consent-ID": value },
          defect: { name: `Consent-ID ${name}` },
          provokes: 401,
        });
        // The customer may have enabled the account outside the interface too.
        expectRefusal(answer, {
          statuses: [400, 401],
          ifAccepted: value === undefined ? "should" : "must",
          ifRefusedOtherwise: "should",
        });
      });
    },
  }),

  check({
    id: "bg.funds.consent",
    level: "must",
    source: "Confirmation of Funds Consent 2.0, 5.4.1 to 5.4.3",
    title: "A consent to funds checks is created and read back, and an invalid or unknown one is refused",
    notApplicable: isExtended,
    async run(context) {
      const { bank, each, report } = context;
      const details = {
        account: mainReference(bank),
        cardInformation: "Test card",
        registrationInformation: "Test contract",
      };
      const { exchange, resource } = await submit(bank, { ...consentRequest(bank, details), explicit: true });
      if ([403, 404].includes(exchange.response.status))
        block(
          `The bank has no consents for funds checks (${explanationIn(exchange)}). Check berlinGroup.funds.consent.`,
        );
      expect(exchange).to.be.accepted();
      const consent =
        resource ?? block("The bank names no id for the consent that it created.", "bg.schema.response-body");
      const defects = defectsOf(
        bank.contract.schema("consentsConfirmationOfFunds"),
        details,
        ({ kind }) => kind === "missing" || kind === "too-long",
      );
      await each(defects, async (defect) => {
        expectRefusal(
          (await submit(bank, { ...consentRequest(bank, defect.apply(details)), defect })).exchange,
          FORMAT_ERROR,
        );
      });
      await each({ "unknown id": consent }, (like) => expectUnknownIdRefused(context, like, true));
      const shown = await read(bank, consent);
      expect(shown).to.be.accepted();
      const [expected, actual] = [mainAccount(bank.settings).iban, textAt(shown.response.json, "/account/iban")];
      if (actual !== undefined && actual !== expected)
        report({
          message: "The consent is read back with another account",
          pointer: "/account/iban",
          expected,
          actual,
        });
    },
  }),

  check({
    id: "bg.funds.consent-enforced",
    level: "must",
    source: "Confirmation of Funds Consent 2.0, 4.4.1, 5.5; IG 14.11.1",
    title: "A consent to funds checks works only between its authorisation and its deletion",
    notApplicable: isExtended,
    async run({ bank, each }) {
      await requireAnswer(bank);
      const consent = await newConsent(bank);
      const expectDenied = async (name: string): Promise<void> => {
        const answer = await askWith(bank, consent, question(bank), { defect: { name }, provokes: 401 });
        expectRefusal(answer, answer.codes.includes("NO_PIIS_ACTIVATION") ? ANY_REFUSAL : DENIED);
      };
      await each({ "before authorisation": consent }, (_, name) => expectDenied(name));
      await grant(bank, consent);
      expect(await askWith(bank, consent, question(bank))).to.be.accepted();

      expect(await remove(bank, consent)).to.be.accepted();
      await each({ "after deletion": consent }, (_, name) => expectDenied(name));
      if (!consent.token)
        expect(await statusOf(bank, consent), "A deleted consent has the wrong status").to.equal("terminatedByTpp");
    },
  }),

  chapter.check({
    id: "bg.funds.no-side-effects",
    level: "must",
    source: "Confirmation of Funds Consent 2.0, 5.4.1; IG 6.3.1.1",
    title: "A consent to funds checks outlives a second one, and a new recurring consent on account information",
    notApplicable: isExtended,
    disturbs: RECURRING_CONSENT,
    async run({ bank }) {
      requireCustomer(bank);
      const { consent } = await grant(bank, await newConsent(bank));
      const expectStillValid = async (message: string, kind: string): Promise<void> => {
        const status = await statusOf(bank, consent);
        if (status !== "valid") fail({ message, kind, pointer: "/consentStatus", expected: "valid", actual: status });
      };
      await grant(bank, await newConsent(bank));
      await expectStillValid("A second consent to funds checks ends the first", "second");
      if (!mayReplaceConsents(bank)) return;
      await newAccess(bank, { recurringIndicator: true });
      await expectStillValid("A consent on account information ends the consent to funds checks", "accounts");
    },
  }),
];
