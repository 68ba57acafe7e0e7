import fc from "fast-check";
import { amount, amountDefects, amountEdges, nonPositiveAmounts } from "../../../generators/amount.js";
import { SEPA_COUNTRIES } from "../../../generators/bban.js";
import { bic, bicDefects, bicEdges } from "../../../generators/bic.js";
import { countryDefects } from "../../../generators/country.js";
import { currencyDefects } from "../../../generators/currency.js";
import { iban, ibanDefects, ibanEdges } from "../../../generators/iban.js";
import { MANDATORY_CHARACTERS, text, textEdges, tooLongText } from "../../../generators/text.js";
import { textAt } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, fail, leaveOut, skip } from "../../../harness/runner/expect.js";
import { seen, shown } from "../../../harness/runner/proof.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { type Condition, inChapter, offers } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { named, prefixed, withValue } from "../client/defects.js";
import { ADDRESS, modestAmount, offersOf } from "../client/payment-bodies.js";
import { baseline, expectPaymentAccepted, expectPaymentRefused, mainOffer, sendPayment } from "../client/payments.js";
import { expectAccepted, expectNoServerError } from "../client/refusal.js";
import { read, type Resource } from "../client/resources.js";
import { at, expectValuesAccepted, expectValuesRefused, optionalMembers, type Placed } from "./payment-members.js";

const { check } = inChapter("Payments", offers("payments"));

const AMOUNT = "/instructedAmount/amount";
const CREDITOR_IBAN = "/creditorAccount/iban";
/** SEPA countries outside the European Economic Area, for which the rulebooks want the creditor's address. */
const OUTSIDE_EEA = new Set(["AD", "AL", "CH", "GB", "GI", "MC", "MD", "ME", "MK", "RS", "SM", "VA"]);
const TEXT_LIMITS = {
  "/creditorName": 70,
  "/remittanceInformationUnstructured": 140,
  "/endToEndIdentification": 35,
  "/creditorAddress/streetName": 70,
};

/** A generated IBAN may be somebody's, and a bank may execute a small payment without SCA. */
const notOnProduction: Condition = ({ environment }) =>
  environment === "production" && "On production, payments go to the declared creditor alone.";

function amountsOf(bank: Bank): { currency: string; max: string } {
  return { currency: mainOffer(bank).currency, max: bank.kit.target.maxAmount };
}

async function textValues(
  bank: Bank,
  variants: (limit: number) => Record<string, fc.Arbitrary<string>>,
): Promise<Placed> {
  const offer = mainOffer(bank);
  const { body } = await baseline(bank, offer);
  const members = { ...optionalMembers(offer, body), ...body };
  const fields = Object.entries(TEXT_LIMITS).filter(([pointer]) => textAt(members, pointer) !== undefined);
  return Object.assign(
    {},
    ...fields.map(([pointer, limit]) => at(pointer, variants(limit), pointer.replace(/.*\//, ""))),
  ) as Placed;
}

async function creditorCountry(bank: Bank): Promise<string> {
  return textAt((await baseline(bank, mainOffer(bank))).body, CREDITOR_IBAN)?.slice(0, 2) ?? "DE";
}

export const paymentValueChecks = [
  check({
    id: "bg.payments.amount-valid",
    level: "must",
    source: "IG 14.3",
    title: "An amount is accepted with any number of decimals up to that of its currency",
    run: (context) =>
      expectValuesAccepted(
        context,
        at(AMOUNT, { ...amountEdges(amountsOf(context.bank)), random: amount(amountsOf(context.bank)) }),
      ),
  }),

  check({
    id: "bg.payments.amount-invalid",
    level: "must",
    source: "IG 14.3, 14.11.1",
    implied: true,
    title:
      "An amount with too many decimals, a comma, an exponent or letters is refused, and one with too many figures where that is safe to try",
    run(context) {
      const defects = amountDefects(amountsOf(context.bank));
      // A bank that took this one would hold a real payment far above the target's limit.
      if (context.target.environment === "production") delete defects["too-many-digits"];
      return expectValuesRefused(context, at(AMOUNT, defects));
    },
  }),

  check({
    id: "bg.payments.amount-not-positive",
    level: "must",
    source: "IG 4.12, 14.3",
    implied: true,
    title: "A zero or negative amount causes no server error; the guidelines do not say that it is refused",
    run: (context) =>
      expectValuesRefused(context, at(AMOUNT, nonPositiveAmounts(amountsOf(context.bank))), () => "may"),
  }),

  check({
    id: "bg.payments.currency-invalid",
    level: "must",
    source: "IG 14.3, 14.34",
    implied: true,
    title: "A currency that is not an ISO 4217 code is refused",
    run: (context) => expectValuesRefused(context, at("/instructedAmount/currency", currencyDefects())),
  }),

  check({
    id: "bg.payments.currency-decimals",
    level: "must",
    source: "IG 14.3",
    implied: true,
    title: "In JPY or KWD, where the bank takes them, the decimals allowed follow the currency: none and three",
    async run({ bank, each, settings, target }) {
      const offer =
        offersOf(settings, "single").find(({ like }) => like === "cross-border-credit-transfers") ?? mainOffer(bank);
      const { body } = await baseline(bank, offer);
      const payment = (currency: string, value: string): typeof body => ({
        ...body,
        instructedAmount: { currency, amount: value },
      });
      const whole = "1";
      if (Number(target.maxAmount) < 1) skip("maxAmount is less than one yen.");
      return each({ JPY: "0.5", KWD: "0.0005" }, async (tooFine, currency) => {
        const twin = await sendPayment(bank, offer, { json: payment(currency, whole) });
        expectNoServerError(twin);
        if (!isTaken(twin)) leaveOut("The bank takes no payment in JPY or KWD.");
        if (currency === "KWD")
          await expectPaymentAccepted(bank, offer, payment(currency, modestAmount(target.maxAmount, currency)));
        return expectPaymentRefused(bank, offer, payment(currency, tooFine), {
          name: "too many decimals",
          pointer: AMOUNT,
        });
      });
    },
  }),

  check({
    id: "bg.payments.iban-valid",
    level: "must",
    source: "IG 14.18, 14.34",
    implied: true,
    title: "A creditor's IBAN from any SEPA country causes no server error, and should be accepted",
    notApplicable: notOnProduction,
    async run({ bank, forAll }) {
      const offer = mainOffer(bank);
      if (offer.like === undefined) skip("The first product is not declared to be like a core product.");
      const { body } = await baseline(bank, offer);
      const countries = Object.entries(named(SEPA_COUNTRIES)).map(
        ([name, country]) => [name, iban({ country })] as const,
      );
      return forAll({ ...ibanEdges(), ...Object.fromEntries(countries) }, async (value) => {
        const country = value.slice(0, 2);
        const address = (OUTSIDE_EEA.has(country) || "creditorAddress" in body) && {
          creditorAddress: { ...ADDRESS, country },
        };
        const json = { ...withValue(body, CREDITOR_IBAN, value), ...address };
        // A generated bank code need not be in use, and IG 14.11.1 lets a bank refuse what does not exist.
        return expectAccepted(await sendPayment(bank, offer, { json }), "should");
      });
    },
  }),

  check({
    id: "bg.payments.iban-invalid",
    level: "must",
    source: "IG 14.11.1, 14.34; ISO 13616",
    implied: true,
    title: "An IBAN with wrong check digits, length, country or characters is refused",
    async run(context) {
      const { body } = await baseline(context.bank, mainOffer(context.bank));
      const own = textAt(body, "/debtorAccount/iban") ?? "";
      const misspelt = own.slice(0, 2) + (own.slice(2, 4) === "50" ? "51" : "50") + own.slice(4);
      const debtor = at("/debtorAccount/iban", { checksum: fc.constant(misspelt) }, "debtor");
      return expectValuesRefused(context, { ...at(CREDITOR_IBAN, ibanDefects(), "creditor"), ...debtor });
    },
  }),

  check({
    id: "bg.payments.bic-valid",
    level: "must",
    source: "IG 11.1, 14.34",
    implied: true,
    title: "A BIC of 8 or 11 characters causes no server error, and should be accepted",
    async run(context) {
      const offer = mainOffer(context.bank);
      if (offer.like === undefined) skip("The first product is not declared to be like a core product.");
      const country = await creditorCountry(context.bank);
      // A generated BIC need not be in use.
      return expectValuesAccepted(
        context,
        at("/creditorAgent", { ...bicEdges({ country }), random: bic({ country }) }),
        "should",
      );
    },
  }),

  check({
    id: "bg.payments.bic-invalid",
    level: "must",
    source: "IG 11.1, 14.11.1, 14.34",
    implied: true,
    title: "A creditorAgent that is not a BIC is refused",
    async run(context) {
      const defects = bicDefects({ country: await creditorCountry(context.bank) });
      // The type is a pattern, which any two capitals fit.
      delete defects["unknown-country"];
      return expectValuesRefused(context, at("/creditorAgent", defects));
    },
  }),

  check({
    id: "bg.payments.country-invalid",
    level: "must",
    source: "IG 14.4, 14.34",
    implied: true,
    title: "An address whose country is not an ISO 3166 code is refused",
    // The codes used here are left to private use by ISO 3166, and the official OpenAPI file takes any two capitals.
    run: (context) =>
      expectValuesRefused(context, at("/creditorAddress/country", countryDefects()), (name) =>
        name === "unknown" ? "should" : "must",
      ),
  }),

  check({
    id: "bg.payments.text-valid",
    level: "must",
    source: "IG 2.1, 11.1, 14.4",
    title: "Text in the mandatory character set is accepted from one character up to its limit",
    async run(context) {
      const signs = MANDATORY_CHARACTERS.replace(/[a-zA-Z\d ]/g, "");
      const everySign = fc.constant(`Az ${Array.from(signs).join("0")}9`);
      return expectValuesAccepted(
        context,
        await textValues(context.bank, (max) => ({ ...textEdges(max), "every-sign": everySign })),
      );
    },
  }),

  check({
    id: "bg.payments.text-too-long",
    level: "must",
    source: "IG 2.1, 11.1, 14.4, 14.11.1",
    implied: true,
    title: "Text one character over its limit is refused",
    run: async (context) =>
      expectValuesRefused(context, await textValues(context.bank, (max) => ({ "limit+1": tooLongText(max) }))),
  }),

  check({
    id: "bg.payments.extension-too-long",
    level: "should",
    source: "IG 11.1",
    title: "A member outside the core products is ignored or refused when too long, and not stored",
    async run({ bank, draw }) {
      const offer = mainOffer(bank);
      const { body } = await baseline(bank, offer);
      const pointer = "/creditorAgentName";
      const tooLong = draw(tooLongText(140));
      const defect = { name: "limit+1", pointer };
      let stored: Exchange | undefined;
      const inspect = async (payment: Resource): Promise<void> =>
        void (stored = await read(bank, payment, "", { defect }));
      const answer = await sendPayment(bank, offer, { json: withValue(body, pointer, tooLong), defect, inspect });
      const proof = expectNoServerError(answer);
      if (!isTaken(answer)) return proof;
      const content = shown(
        stored ?? block("The payment cannot be read back.", "bg.schema.response-body"),
        "bg.payments.read",
      );
      if (textAt(content.response.json, pointer) === tooLong)
        fail({ message: "Text over its limit is stored", pointer, expected: "at most 140 characters" });
      return seen(content);
    },
  }),

  check({
    id: "bg.payments.any-valid",
    level: "must",
    source: "IG 11.1",
    title: "A payment with any valid amount, name and remittance text is accepted",
    async run({ bank, forAll }) {
      const offer = mainOffer(bank);
      const { body } = await baseline(bank, offer);
      const members = fc.record(
        {
          value: amount(amountsOf(bank)),
          creditorName: text({ max: 70 }),
          remittanceInformationUnstructured: text({ max: 140 }),
        },
        { requiredKeys: ["value", "creditorName"] },
      );
      return forAll(members, ({ value, ...texts }) =>
        expectPaymentAccepted(bank, offer, { ...withValue(body, AMOUNT, value), ...texts }),
      );
    },
  }),

  check({
    id: "bg.payments.optional-input",
    level: "must",
    source: "IG 2.1, 4.12, 11.1",
    implied: true,
    title: "Further characters and unknown members, which a bank may take or refuse, cause no server error",
    async run({ bank, each }) {
      const offer = mainOffer(bank);
      const { body } = await baseline(bank, offer);
      const names = {
        accents: "Zoë Müller-Ørsted",
        "other scripts": "Ελένη 山田 🙂",
        markup: `<b>"A&B"</b>`,
        "line break": "A\nB\u0000",
      };
      const changes = {
        ...prefixed(
          "creditorName with",
          Object.fromEntries(Object.entries(names).map(([name, creditorName]) => [name, { creditorName }])),
        ),
        "unknown member": { unknownMember: "value" },
        "unknown member that is null": { unknownMember: null },
        "null for an optional member": { remittanceInformationUnstructured: null },
      };
      return each<object>(changes, async (change, name) => {
        return expectNoServerError(await sendPayment(bank, offer, { json: { ...body, ...change }, defect: { name } }));
      });
    },
  }),
];
