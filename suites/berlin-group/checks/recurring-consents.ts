import { addDays } from "../../../generators/date.js";
import { textAt, valueAt } from "../../../harness/input/json.js";
import { block, expect, fail, skip } from "../../../harness/runner/expect.js";
import { accepted, allowFor, seen, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, inChapter, offers, permits } from "../chapters.js";
import { expectDenied, ownAccountPath } from "../client/access.js";
import {
  accountsIn,
  consentBody,
  newAccess,
  readData,
  RECURRING_CONSENT,
  rightsOn,
  sendConsent,
} from "../client/consents.js";
import { mainAccount } from "../client/payment-bodies.js";
import { expectRefusal, explanationIn } from "../client/refusal.js";
import { read, readStatus } from "../client/resources.js";
import { aboutToday } from "./future-dated.js";

const { check } = inChapter("Consent enforcement", offers("accounts"));

export const recurringConsentChecks = [
  check({
    id: "bg.consents.no-side-effects",
    level: "must",
    source: "IG 6.3.1.1",
    title: "Neither a one-off consent nor a recurring one that is not yet authorised ends the recurring consent",
    // Not with the shared consent, which such a side effect could end before this check has seen it valid.
    disturbs: RECURRING_CONSENT,
    notApplicable: permits("replaceConsents"),
    async run({ bank }) {
      const { consent } = await newAccess(bank, { recurringIndicator: true });
      shown((await sendConsent(bank, consentBody(bank, true))).exchange, "bg.consents.create");
      await newAccess(bank);
      const { status, proof } = await readStatus(bank, consent);
      expect(status, "The recurring consent has ended").to.equal("valid");
      return proof;
    },
  }),

  check({
    id: "bg.consents.daily-allowance",
    level: "must",
    source: "IG 6, 6.5.3, 14.11.3",
    title:
      "Reads without the customer succeed as often as the consent says and then give 429; the customer's own go on",
    disturbs: RECURRING_CONSENT,
    notApplicable: allOf(permits("replaceConsents"), permits("exhaustAllowance")),
    async run(context) {
      const { bank, settings } = context;
      const references = [
        ...new Set([mainAccount(settings), ...settings.testData.accounts.slice(1, 2)].map(({ iban }) => iban)),
      ].map((iban) => ({ iban }));
      const access = await newAccess(bank, { recurringIndicator: true, access: rightsOn(references) });
      const { path, list } = await ownAccountPath(context, access);
      const terms = shown(await read(bank, access.consent), "bg.consents.create");
      const granted = valueAt(terms.response.json, "/frequencyPerDay");
      if (typeof granted !== "number" || granted > 20)
        block("The consent shows no frequencyPerDay that could be used up.", "bg.consents.terms");
      const unattended = (account: string, defect?: { name: string }): Promise<Exchange> =>
        readData(bank, access, `${account}/balances`, {
          headers: { "PSU-IP-Address": undefined },
          provokes: 429,
          repeatable: false,
          defect,
        });

      // The count starts again at midnight.
      await aboutToday(context, async () => {
        for (let count = 1; count <= granted; count += 1) {
          const answer = await unattended(path);
          if (answer.response.status !== 429) accepted(answer);
          else
            fail({
              message: "Fewer reads are allowed than the consent shows",
              kind: "too-few",
              expected: String(granted),
              actual: String(count - 1),
            });
        }
        return expectRefusal(await unattended(path, { name: "one read too many" }), {
          statuses: [429],
          codes: ["ACCESS_EXCEEDED"],
        });
      });
      const attended = await readData(bank, access, `${path}/balances`, { provokes: 429 });
      if (attended.response.status === 429)
        fail({
          message: "The customer's own request is refused for the allowance",
          kind: "attended",
          actual: explanationIn(attended),
        });
      const other = accountsIn(list).find((account) => account.path !== path);
      if (other && (await unattended(other.path)).response.status === 429)
        fail({ message: "One account's reads use up the allowance of another", kind: "shared" });
      return seen(shown(attended, "bg.accounts.balances"));
    },
  }),

  check({
    id: "bg.consents.replacement",
    level: "must",
    source: "IG 4.14.2, 6.3.1.1",
    title: "Authorising a recurring consent ends the one before it",
    disturbs: RECURRING_CONSENT,
    notApplicable: allOf(
      permits("replaceConsents"),
      ({ settings }) => settings.accounts.multipleConsents && "The bank keeps several recurring consents.",
    ),
    async run({ bank, today, report }) {
      const { consent, ...earlier } = await newAccess(bank, { recurringIndicator: true });
      const later = await newAccess(bank, { recurringIndicator: true, validUntil: addDays(today, 31) });
      if (later.consent.created.response.headers["aspsp-multiple-consent-support"] === "true")
        skip("The bank announces that it keeps several recurring consents.");
      const answer = await read(bank, consent, "/status", { provokes: 401 });
      const status = textAt(answer.response.json, "/consentStatus");
      // The token of integrated OAuth ends with its consent.
      if (consent.token && answer.response.status === 401) allowFor(answer);
      // IG 6.3.1.1 says that it expires, and IG 4.14.2 that it is terminatedByTpp.
      if (isSuccess(answer) && status !== "expired" && status !== "terminatedByTpp") {
        report({
          message: "The earlier consent has not ended",
          pointer: "/consentStatus",
          expected: "expired or terminatedByTpp",
          actual: status,
        });
      }
      const twin = async (): Promise<Exchange> => shown(await readData(bank, later, "/accounts"), "bg.accounts.list");
      return expectDenied(bank, earlier, "/accounts", "consent replaced", { twin });
    },
  }),
];
