import { listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { block, expect, leaveOut, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor, type Proof, seen, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { declares, inChapter, offers } from "../chapters.js";
import { endpoints, expectDenied, ownAccountPath, requireOpenWithConsent } from "../client/access.js";
import {
  accountsIn,
  baselineConsent,
  consentBody,
  consentToAuthorise,
  idleConsent,
  listedAccounts,
  mainReference,
  newAccess,
  readData,
  RECURRING_CONSENT,
  type Right,
  rightsOn,
  sendConsent,
} from "../client/consents.js";
import { ANY_REPORT } from "../client/history.js";
import { mainAccount } from "../client/payment-bodies.js";
import { ANY_REFUSAL, expectRefusal } from "../client/refusal.js";
import { read, remove, statusOf } from "../client/resources.js";
import { authorise } from "../client/sca.js";
import { linksAt } from "../contract/links.js";
import { OPTIONAL_MODELS } from "./consents.js";
import { aboutToday } from "./future-dated.js";
import { unknownIdLike } from "./resource-checks.js";

const { check } = inChapter("Consent enforcement", offers("accounts"));

function showsBalances({ response: { json } }: Exchange): boolean {
  const holders = [json, valueAt(json, "/account"), ...listAt(json, "/accounts")];
  return holders.some((holder) => listAt(holder, "/balances").length > 0);
}

export const enforcementChecks = [
  check({
    id: "bg.access.before-sca",
    level: "must",
    source: "IG 6, 14.11.1, 14.14",
    title: "A consent that is not authorised yet opens nothing",
    uses: RECURRING_CONSENT,
    run: async ({ bank }) => expectDenied(bank, await idleConsent(bank), "/accounts", "consent not authorised"),
  }),

  check({
    id: "bg.access.consent-header",
    level: "must",
    source: "IG 6.5.1, 14.11.1",
    implied: true,
    title: "A read with no Consent-ID, or with an unknown one, gives 400",
    uses: RECURRING_CONSENT,
    async run({ bank, each, settings }) {
      const { id } = await baselineConsent(bank);
      // With integrated OAuth the token is looked at first, and may identify the consent by itself.
      const isByToken = settings.sca.oauth?.mode === "integrated";
      return each({ missing: undefined, unknown: unknownIdLike(id) }, async (value, name) => {
        const answer = await readData(bank, { id }, "/accounts", {
          headers: { "Consent-ID": value },
          defect: { name: `Consent-ID ${name}` },
          provokes: 401,
        });
        const refusal =
          value === undefined
            ? { statuses: [400], ifRefusedOtherwise: "should" as const }
            : { statuses: [400], codes: ["CONSENT_UNKNOWN", "FORMAT_ERROR"] };
        if (!isSuccess(answer)) await requireOpenWithConsent(bank, answer);
        return expectRefusal(answer, isByToken ? { statuses: [400, 401] } : refusal);
      });
    },
  }),

  check({
    id: "bg.access.after-deletion",
    level: "must",
    source: "IG 6, 6.4, 14.14",
    title: "A deleted consent is terminatedByTpp, keeps its terms, and opens nothing",
    uses: RECURRING_CONSENT,
    async run(context) {
      const { bank, each, report } = context;
      const { consent, ...access } = await newAccess(bank);
      const { path } = await ownAccountPath(context, access);
      const before = shown(await read(bank, consent), "bg.consents.create");
      accepted(await remove(bank, consent));
      const after = await read(bank, consent, "", { provokes: 401 });
      // The token of integrated OAuth ends with its consent.
      if (consent.token && after.response.status === 401) allowFor(after);
      const [status, until] = ["/consentStatus", "/validUntil"].map((pointer) => textAt(after.response.json, pointer));
      // A one-off consent that has been used may have expired by itself.
      const hadExpired = textAt(before.response.json, "/consentStatus") === "expired";
      if (isSuccess(after) && status !== "terminatedByTpp" && !hadExpired) {
        report({
          message: "A deleted consent has the wrong status",
          pointer: "/consentStatus",
          expected: "terminatedByTpp",
          actual: status,
        });
      }
      const granted = textAt(before.response.json, "/validUntil");
      if (isSuccess(after) && until !== granted) {
        report({
          message: "validUntil changes when the consent ends",
          pointer: "/validUntil",
          expected: granted,
          actual: until,
          level: "should",
        });
      }
      if (hadExpired)
        skip("The one-off consent ended with its first read, as it may, so its deletion changes nothing.");
      const { balances, transactions } = endpoints(bank, path);
      return each({ balances, transactions, list: "/accounts" }, (url) =>
        expectDenied(bank, access, url, "consent deleted"),
      );
    },
  }),

  check({
    id: "bg.access.rights",
    level: "must",
    source: "IG 6, 6.3.1.1, 6.5.1",
    title: "Each right opens its own endpoint and the account's details, and nothing else",
    uses: RECURRING_CONSENT,
    run: (context) =>
      context.each<Right>(
        { accounts: "accounts", balances: "balances", transactions: "transactions" },
        async (right) => {
          const { bank, each, report } = context;
          const access = await newAccess(bank, { access: rightsOn([mainReference(bank)], [right]) });
          const { path, list } = await ownAccountPath(context, access);
          if (right !== "balances" && showsBalances(list))
            report({ message: "withBalance gives balances without the right to them", kind: "with-balance" });
          const paths = endpoints(bank, path);
          const closed = (["balances", "transactions"] as const).filter((other) => other !== right);
          const linked = closed.find((other) => accountsIn(list).some(({ details }) => other in linksAt(details)));
          if (linked)
            report({
              message: "An account links to data that the consent does not cover",
              kind: "link",
              actual: linked,
              level: "should",
            });
          await each(Object.fromEntries(closed.map((other) => [other, paths[other]])), (url, other) =>
            expectDenied(bank, access, url, `no right to ${other}`),
          );
          if (bank.settings.accounts.trustedBeneficiaries && right === "accounts") {
            const url = `/trusted-beneficiaries?account-id=${path.replace("/accounts/", "")}`;
            // The extension speaks of an explicit consent, and does not define the refusal.
            const answer = await readData(bank, access, url, {
              defect: { name: "no right to beneficiaries" },
              provokes: 401,
            });
            if (isSuccess(allowFor(answer)))
              report({
                message: "Trusted beneficiaries are shown without a right to them",
                kind: "beneficiaries",
                level: "should",
              });
          }
          // Last, because a one-off consent may end with the first read that it allows.
          const expectOpen = async (url: string): Promise<Proof> => {
            const answer = await readData(bank, access, url, { headers: ANY_REPORT, provokes: 401 });
            if (!isSuccess(answer) && (await statusOf(bank, access.consent)) !== "valid")
              skip("The one-off consent ended with its first read, as it may.");
            return accepted(answer);
          };
          const details = await expectOpen(path);
          return right === "accounts" ? details : expectOpen(paths[right]);
        },
      ),
  }),

  check({
    id: "bg.access.other-accounts",
    level: "must",
    source: "IG 4.11.2, 6, 6.5.1",
    title: "A consent on one account neither lists nor opens another account or a card",
    uses: RECURRING_CONSENT,
    notApplicable: declares(
      "testData: a second account or a card",
      ({ testData }) => testData.accounts.length > 1 || testData.maskedPan,
    ),
    async run(context) {
      const { bank, each, report, settings } = context;
      const own = mainAccount(settings).iban;
      const other = (await listedAccounts(bank)).find(({ iban }) => iban !== undefined && iban !== own);
      const [card] =
        settings.accounts.cardAccounts && settings.testData.maskedPan
          ? await listedAccounts(bank, "card-accounts")
          : [];
      if (!other && !card)
        block("The shared consent shows no second account or card by an id to try.", "bg.accounts.list");
      const access = await newAccess(bank);
      const paths = { ...(other && endpoints(bank, other.path)), ...(card && { card: `${card.path}/balances` }) };
      // The bank may not know that account id under this consent.
      await each(paths, (url) =>
        expectDenied(bank, access, url, "account not in the consent", { refusal: ANY_REFUSAL }),
      );
      const { list } = await ownAccountPath(context, access);
      const stranger = accountsIn(list).find(({ iban }) => iban !== undefined && iban !== own);
      if (stranger)
        report({
          message: "The list holds an account that the consent does not cover",
          pointer: "/accounts",
          actual: stranger.iban,
        });
      return seen(list);
    },
  }),

  check({
    id: "bg.access.models",
    level: "must",
    source: "IG 6.3.1.2, 6.5.1",
    title:
      "A global consent opens balances, a bank-offered one what the customer chose, and one for the account list the list alone",
    uses: RECURRING_CONSENT,
    notApplicable: declares("accounts.consentModels beyond dedicated", ({ accounts }) =>
      accounts.consentModels.some((model) => model !== "dedicated"),
    ),
    async run(context) {
      const { bank, each, report, settings } = context;
      const models = Object.entries(OPTIONAL_MODELS).filter(([model]) =>
        settings.accounts.consentModels.some((offered) => offered === model),
      );
      return each(Object.fromEntries(models), async (rights, model) => {
        const approach =
          settings.sca.approaches.find((one) => model !== "bank-offered" || one !== "embedded") ??
          leaveOut("A bank-offered consent needs another approach than embedded.");
        const access = await newAccess(bank, { access: rights }, { approach });
        const { path, list } = await ownAccountPath(context, access);
        const { balances, transactions } = endpoints(bank, path);
        if (model === "account-list") {
          if (showsBalances(list))
            report({ message: "withBalance gives balances without the right to them", kind: "with-balance" });
          return each({ balances, transactions }, (url, name) =>
            expectDenied(bank, access, url, `no right to ${name}`),
          );
        }
        const answer = await readData(bank, access, balances, { provokes: 401 });
        // Under a bank-offered consent it is the customer who chooses the rights.
        if (answer.response.status === 401 && model === "bank-offered")
          leaveOut("The customer gave no right to balances.");
        if (answer.response.status === 401 && (await statusOf(bank, access.consent)) !== "valid")
          skip("The one-off consent ended with its first read, as it may.");
        return accepted(answer);
      });
    },
  }),

  check({
    id: "bg.access.last-day",
    level: "must",
    source: "IG 6.3.1.1",
    title: "A consent that is valid until today is accepted, and works today",
    run: (context) =>
      aboutToday(context, async (today) => {
        const { bank, setup } = context;
        await baselineConsent(bank);
        await setup("bg.consents.one-off", async () =>
          accepted((await sendConsent(bank, consentBody(bank, false))).exchange),
        );
        accepted(
          (await sendConsent(bank, consentBody(bank, false, { validUntil: today }), { provokes: 401 })).exchange,
        );
        const consent = await consentToAuthorise(bank, { validUntil: today });
        const { status } = await setup("bg.sca.authorise", () => authorise(bank, consent));
        expect(status, "A consent has ended before its last day is over").to.equal("valid");
        return accepted(await readData(bank, consent, "/accounts"));
      }),
  }),
];
