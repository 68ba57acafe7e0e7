import Big from "big.js";
import { amountDefects } from "../../../generators/amount.js";
import { minorUnits } from "../../../generators/currency.js";
import { iban, ibanDefects } from "../../../generators/iban.js";
import { valueAt } from "../../../harness/input/json.js";
import { fail } from "../../../harness/runner/expect.js";
import { accepted, seen } from "../../../harness/runner/proof.js";
import { declares, inChapter, offers } from "../chapters.js";
import { RECURRING_CONSENT } from "../client/consents.js";
import { defectsOf, withValue } from "../client/defects.js";
import { ask, askWith, fundsAccess, plainAnswer, question, requireAnswer, tryQuestion } from "../client/funds.js";
import { mainAccount } from "../client/payment-bodies.js";
import { ANY_REFUSAL, expectRefusal, explanationIn, FORMAT_ERROR } from "../client/refusal.js";
import { memberOf } from "../client/resources.js";
import { unknownIdLike } from "./resource-checks.js";

export const chapter = inChapter("Funds confirmation", offers("funds"));
// Some banks end a funds consent together with the recurring one, which one check reports and no other should suffer from.
export const check: typeof chapter.check = (own) => chapter.check({ uses: RECURRING_CONSENT, ...own });

const ACCOUNT_REFUSED = {
  statuses: [400],
  codes: ["FORMAT_ERROR", "RESOURCE_UNKNOWN", "NO_PIIS_ACTIVATION", "CARD_INVALID"],
};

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
      return each(
        { payee: { ...question(bank), payee: "P".repeat(70) }, "large amount": question(bank, "999999999") },
        async (json) => {
          const reply = await ask(bank, json);
          accepted(reply);
          memberOf(reply, "/fundsAvailable");
          return seen(reply);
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
      return each(Object.fromEntries(Object.entries(amounts).filter(([, amount]) => amount.gt(0))), async (amount) => {
        const answer = await ask(bank, question(bank, amount.toFixed(decimals)));
        accepted(answer);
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
        return seen(answer);
      });
    },
  }),

  check({
    id: "bg.funds.invalid",
    level: "must",
    source: "IG 10.2, 14.3, 14.11.1",
    implied: true,
    title: "A funds check with a member missing, too long or malformed is refused",
    async run({ bank, each, draw, settings, target }) {
      await requireAnswer(bank);
      const valid = question(bank);
      const full = { ...valid, payee: "Test Merchant", cardNumber: "1234" };
      const isDistinct = ({ pointer, kind }: { pointer: string; kind: string }): boolean =>
        pointer !== "" && kind !== "null" && (kind !== "coercible-type" || pointer.endsWith("/amount"));
      await each(defectsOf(bank.contract.schema("confirmationOfFunds"), full, isDistinct), async (defect) => {
        return expectRefusal(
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
      return each(values, async ([pointer, value], name) => {
        return expectRefusal(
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
    implied: true,
    title: "No funds are confirmed for an account that the bank does not hold, or that the consent does not name",
    notApplicable: ({ environment }) =>
      environment === "production" && "On production, only the declared accounts are asked about.",
    async run({ bank, each, draw, settings }) {
      await requireAnswer(bank);
      const foreign = draw(iban({ country: mainAccount(settings).iban.startsWith("MT") ? "NO" : "MT" }));
      const second = settings.funds.consent === "extended" ? settings.testData.accounts[1]?.iban : undefined;
      return each({ unknown: foreign, ...(second && { "not in the consent": second }) }, async (account, name) => {
        const defect = { name, pointer: "/account/iban" };
        const answer = await ask(bank, withValue(question(bank), defect.pointer, account), { defect, provokes: 401 });
        // A plain "no" gives nothing away.
        const isNo = name === "unknown" && valueAt(answer.response.json, "/fundsAvailable") === false;
        return expectRefusal(answer, { ...ANY_REFUSAL, ifAccepted: isNo ? "may" : "must" });
      });
    },
  }),

  check({
    id: "bg.funds.consent-header",
    level: "must",
    source: "IG 10.2, 14.11.1",
    implied: true,
    title: "Where a funds check needs a Consent-ID, one without it or with an unknown one is refused",
    notApplicable: declares("funds.consent", ({ funds }) => funds.consent !== "none"),
    async run({ bank, each }) {
      await requireAnswer(bank);
      const { id = "", token } = (await fundsAccess(bank)) ?? {};
      return each({ missing: undefined, unknown: unknownIdLike(id) }, async (value, name) => {
        const answer = await askWith(bank, { id, token }, question(bank), {
          headers: { "Consent-ID": value },
          defect: { name: `Consent-ID ${name}` },
          provokes: 401,
        });
        // The customer may have enabled the account outside the interface too.
        return expectRefusal(answer, {
          statuses: [400, 401],
          ifAccepted: value === undefined ? "should" : "must",
          ifRefusedOtherwise: "should",
        });
      });
    },
  }),
];
