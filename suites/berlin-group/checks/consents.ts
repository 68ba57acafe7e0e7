import fc from "fast-check";
import { addDays, dateDefects, pastDate } from "../../../generators/date.js";
import { ibanDefects } from "../../../generators/iban.js";
import { type JsonObject, listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { block, expect, fail, show, skip } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { accepted, allowFor, type Proof, seen, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, inChapter, offers } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import {
  baselineConsent,
  consentBody,
  idleConsent,
  mainReference,
  rightsOn,
  sendConsent,
  tryConsent,
} from "../client/consents.js";
import { defectsOf, named, prefixed, withValue } from "../client/defects.js";
import { expectAccepted, expectNoServerError, expectRefusal, type Refusal } from "../client/refusal.js";
import { callResource, memberOf, read, readStatus, remove, type Resource } from "../client/resources.js";
import type { BerlinGroupSettings } from "../settings.js";
import { expectLinksToWork, expectUnknownIdRefused } from "./resource-checks.js";

const { check } = inChapter("Consents", offers("accounts"));

const FAR_FUTURE = "9999-12-31";
/** IG 14.11.3 gives an invalid consent definition a 401 of its own. */
const CONSENT_REFUSED: Refusal = {
  statuses: [400, 401],
  codes: ["FORMAT_ERROR", "CONSENT_INVALID", "SERVICE_INVALID", "PERIOD_INVALID", "TIMESTAMP_INVALID"],
};

type Model = BerlinGroupSettings["accounts"]["consentModels"][number];

export const OPTIONAL_MODELS: Partial<Record<Model, JsonObject>> = {
  "bank-offered": { balances: [], transactions: [] },
  global: { allPsd2: "allAccounts" },
  "account-list": { availableAccounts: "allAccounts" },
};

async function expectConsentAccepted(bank: Bank, json: JsonObject, ifRefused?: Level): Promise<Resource> {
  await baselineConsent(bank);
  // A bank-offered consent cannot be authorised in the embedded approach (IG 6.3.1.2).
  const approach = bank.settings.sca.approaches.find((one) => one !== "embedded");
  const { exchange, resource } = await sendConsent(bank, json, { approach, provokes: 401 });
  expectAccepted(exchange, ifRefused);
  return resource ?? block("The bank names no id for the consent that it created.", "bg.schema.response-body");
}

/** Creates a consent, and compares what the bank shows of it with what was asked for. */
async function expectConsentKept(
  context: Context,
  json: JsonObject,
  claimed: string[],
  ifRefused?: Level,
): Promise<Proof> {
  const consent = await expectConsentAccepted(context.bank, json, ifRefused);
  const answer = shown(await read(context.bank, consent), "bg.consents.create");
  compareTerms(context, json, answer);
  for (const pointer of claimed) memberOf(answer, pointer);
  return seen(answer);
}

function compareTerms({ report }: Context, json: JsonObject, answer: Exchange): void {
  if (textAt(answer.response.json, "/consentStatus") === "rejected")
    fail({ message: "A valid consent is rejected before its SCA", pointer: "/consentStatus", level: "should" });
  const granted = (pointer: string): unknown => valueAt(answer.response.json, pointer);
  const differs = (pointer: string, message: string, level?: Level): void => {
    report({ message, pointer, level, expected: show(valueAt(json, pointer)), actual: show(granted(pointer)) });
  };
  if (String(granted("/recurringIndicator")) === String(!json.recurringIndicator))
    differs("/recurringIndicator", "recurringIndicator is not what was asked for");
  // A bank may adjust the terms; to grant more than was asked is hardly an adjustment.
  if ((textAt(answer.response.json, "/validUntil") ?? "") > String(json.validUntil))
    differs("/validUntil", "The consent lasts longer than was asked for", "should");
  if (Number(granted("/frequencyPerDay")) > Number(json.frequencyPerDay))
    differs("/frequencyPerDay", "The consent allows more reads than were asked for", "should");
  if (granted("/validUntil") === FAR_FUTURE)
    differs("/validUntil", "The date that asks for the longest validity is not adjusted", "may");
  const isDedicated = Object.values(json.access as JsonObject).some(
    (references) => Array.isArray(references) && references.length > 0,
  );
  for (const right of isDedicated && granted("/access") ? ["balances", "transactions"] : []) {
    const ibans = (root: unknown): string =>
      listAt(root, `/access/${right}`)
        .map((reference) => textAt(reference, "/iban"))
        .join();
    if (ibans(json) !== ibans(answer.response.json))
      differs(`/access/${right}`, `The right to ${right} is not what was asked for`);
  }
  if (!isDedicated) return;
  // Each right implies the one to the account's details, so a bank may list the same accounts there too.
  const asked = JSON.stringify(json.access);
  const isStranger = (reference: unknown): boolean => !asked.includes(textAt(reference, "/iban") ?? "");
  if (listAt(answer.response.json, "/access/accounts").some(isStranger))
    differs("/access/accounts", "The consent covers an account that was not asked for");
  for (const right of ["allPsd2", "availableAccounts", "availableAccountsWithBalance"]) {
    if (granted(`/access/${right}`)) differs(`/access/${right}`, "A consent on dedicated accounts covers all accounts");
  }
}

async function expectConsentRefused(
  bank: Bank,
  json: unknown,
  name: string,
  pointer: string,
  ifAccepted: Level = "must",
): Promise<Proof> {
  const { exchange } = await sendConsent(bank, json, { defect: { name, pointer } });
  return expectRefusal(exchange, { ...CONSENT_REFUSED, ifAccepted });
}

async function expectValuesRefused(
  { bank, forAll }: Context,
  cases: Record<string, fc.Arbitrary<[string, unknown]>>,
  ifAccepted: Level,
): Promise<Proof> {
  await baselineConsent(bank);
  return forAll(cases, ([pointer, value], name) =>
    expectConsentRefused(bank, withValue(consentBody(bank, true), pointer, value), name, pointer, ifAccepted),
  );
}

function placed(
  pointer: string,
  variants: Record<string, fc.Arbitrary<unknown>>,
): Record<string, fc.Arbitrary<[string, unknown]>> {
  return Object.fromEntries(
    Object.entries(variants).map(([name, values]) => [
      name,
      values.map((value): [string, unknown] => [pointer, value]),
    ]),
  );
}

export const consentChecks = [
  check({
    id: "bg.consents.create",
    level: "must",
    source: "IG 6.3.1.1, 6.3.2, 6.3.3, 14.14",
    title: "A consent on a dedicated account is accepted, can be read, and is not valid before it is authorised",
    async run({ bank, each }) {
      const { exchange } = await tryConsent(bank);
      // Any other refusal may be about our test data.
      if (exchange.response.status >= 500) accepted(exchange);
      const consent = await idleConsent(bank);
      return each({ content: "", status: "/status" }, async (below) => {
        const answer = await read(bank, consent, below);
        accepted(answer);
        const status = show(memberOf(answer, "/consentStatus"));
        const about = { pointer: "/consentStatus", expected: "received", actual: status };
        if (status === "valid") fail({ ...about, message: "A consent that nobody has authorised is valid" });
        if (status !== "received")
          fail({ ...about, message: "A new consent does not have the status received", level: "should" });
        return seen(answer);
      });
    },
  }),

  check({
    id: "bg.consents.links",
    level: "must",
    source: "IG 4.15, 6.3.1.1",
    title: "Location and each of the links self, status and scaStatus that is given lead to the new consent",
    run: async (context) =>
      expectLinksToWork(context, await idleConsent(context.bank, { validUntil: addDays(context.today, 3) })),
  }),

  check({
    id: "bg.consents.one-off",
    level: "must",
    source: "IG 6.3.1.1",
    title: "A one-off consent is accepted, and read back as one",
    run: (context) => expectConsentKept(context, consentBody(context.bank, false), ["/recurringIndicator"]),
  }),

  check({
    id: "bg.consents.terms",
    level: "must",
    source: "IG 6.3.1.1, 6.3.3",
    title:
      "Each right alone, 1 to 4 reads a day and the longest validity are accepted, and read back no wider than asked",
    run(context) {
      const references = [mainReference(context.bank)];
      const cases: Record<string, JsonObject> = {
        "accounts alone": { access: rightsOn(references, ["accounts"]) },
        "balances alone": { access: rightsOn(references, ["balances"]) },
        "transactions alone": { access: rightsOn(references, ["transactions"]) },
        "one read a day": { frequencyPerDay: 1 },
        "longest validity": { validUntil: FAR_FUTURE },
        "owner name": { access: { ...rightsOn(references), additionalInformation: { ownerName: references } } },
      };
      return context.each(cases, (change, name) =>
        expectConsentKept(
          context,
          consentBody(context.bank, true, change),
          ["/access", "/validUntil", "/frequencyPerDay"],
          name === "owner name" ? "should" : "must",
        ),
      );
    },
  }),

  check({
    id: "bg.consents.models",
    level: "must",
    source: "IG 2.2.1, 6.3.1.2, 14.16",
    title: "Each consent model on offer is accepted, and no other causes a server error",
    run: (context) =>
      context.each(OPTIONAL_MODELS as Record<string, JsonObject>, async (access, model) => {
        const { bank, settings } = context;
        const json = consentBody(bank, false, { access });
        const isUsable =
          model !== "bank-offered" || settings.sca.approaches.some((approach) => approach !== "embedded");
        if (isUsable && settings.accounts.consentModels.includes(model as Model)) {
          const consent = await expectConsentAccepted(bank, json);
          const answer = allowFor(await callResource(bank, consent, "GET", "", { provokes: 401 }));
          if (isSuccess(answer)) compareTerms(context, json, answer);
          return seen(consent.created);
        }
        await baselineConsent(bank);
        return expectNoServerError(
          (await sendConsent(bank, json, { defect: { name: `${model} not declared` } })).exchange,
        );
      }),
  }),

  check({
    id: "bg.consents.structure",
    level: "must",
    source: "IG 6.3.1.1, 14.11.1, 14.16",
    implied: true,
    title: "A consent with a member missing, of the wrong type or out of range is refused",
    async run({ bank, each, setup }) {
      await baselineConsent(bank);
      const valid = consentBody(bank, true, { access: rightsOn([mainReference(bank)], ["balances"]) });
      await setup("bg.consents.terms", async () => accepted((await sendConsent(bank, valid)).exchange));
      const defects = defectsOf(
        bank.contract.schema("consents"),
        valid,
        ({ pointer, kind }) => pointer !== "" && kind !== "format",
      );
      return each(defects, (defect) => {
        // The guidelines' own examples leave out combinedServiceIndicator, and lenient parsers read "true" as true.
        const isMild =
          defect.kind === "coercible-type" ||
          (defect.pointer === "/combinedServiceIndicator" && defect.kind !== "type");
        return expectConsentRefused(bank, defect.apply(valid), defect.name, defect.pointer, isMild ? "should" : "must");
      });
    },
  }),

  check({
    id: "bg.consents.values",
    level: "must",
    source: "IG 6.3.1.1, 14.11.1, 14.16, 14.34",
    implied: true,
    title: "A consent with a bad IBAN, a malformed validUntil or no access at all is refused",
    run(context) {
      const { checksum, characters } = ibanDefects();
      const asList = (iban: string): JsonObject[] => [{ iban }];
      const cases = {
        ...prefixed(
          "IBAN",
          placed("/access/balances", { checksum: checksum.map(asList), characters: characters.map(asList) }),
        ),
        ...prefixed("validUntil", placed("/validUntil", dateDefects(context.today))),
        ...placed("/access", {
          "empty access": fc.constant({}),
          "unknown allPsd2": fc.constant({ allPsd2: "someAccounts" }),
        }),
      };
      return expectValuesRefused(context, cases, "must");
    },
  }),

  check({
    id: "bg.consents.contradictions",
    level: "must",
    source: "IG 6.3.1.1, 14.16",
    implied: true,
    title: "A consent whose terms contradict each other causes no server error, and should be refused",
    run(context) {
      const references = [mainReference(context.bank)];
      const [, other] = context.settings.testData.accounts;
      const cases = {
        ...placed("/validUntil", { "past validUntil": pastDate(context.today) }),
        ...placed("/recurringIndicator", { "one-off with four reads a day": fc.constant(false) }),
        ...placed("/access", {
          "empty and filled lists": fc.constant({ balances: references, transactions: [] }),
          "additional information alone": fc.constant({ additionalInformation: { ownerName: references } }),
          ...(other && {
            "additional information on another account": fc.constant({
              balances: references,
              additionalInformation: { ownerName: [{ iban: other.iban }] },
            }),
          }),
        }),
      };
      return expectValuesRefused(context, cases, "should");
    },
  }),

  check({
    id: "bg.consents.optional-terms",
    level: "must",
    source: "IG 6.3.1.1, 9, 14.11.3",
    implied: true,
    title: "A session or more than four reads a day, which a bank may grant or refuse, cause no server error",
    async run({ bank, each }) {
      await baselineConsent(bank);
      return each<JsonObject>(
        named([{ combinedServiceIndicator: true }, { frequencyPerDay: 5 }], (change) => Object.keys(change).join()),
        async (change, name) => {
          return expectNoServerError(
            (await sendConsent(bank, consentBody(bank, true, change), { defect: { name } })).exchange,
          );
        },
      );
    },
  }),

  check({
    id: "bg.consents.unknown-id",
    level: "must",
    source: "IG 4.12, 14.11.1",
    title: "An unknown consent id in the path gives 403 or 404",
    run: async (context) => expectUnknownIdRefused(context, await baselineConsent(context.bank), true),
  }),

  check({
    id: "bg.consents.delete",
    level: "must",
    source: "IG 4.12, 6.4, 14.14",
    title: "A consent that is deleted before its authorisation is terminatedByTpp",
    async run({ bank, settings }) {
      const consent = await idleConsent(bank);
      const answer = await remove(bank, consent, {
        provokes: settings.sca.oauth?.mode === "integrated" ? 401 : undefined,
      });
      if (answer.response.status === 401)
        skip("The bank deletes a consent only with its token, and this one has none.");
      accepted(answer);
      // Before it was valid, a consent can also end as rejected (IG 4.14.2).
      const { status, proof } = await readStatus(bank, consent);
      expect(status, "A deleted consent has the wrong status").to.be.oneOf(["terminatedByTpp", "rejected"]);
      return proof;
    },
  }),
];
