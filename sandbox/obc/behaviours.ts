import type { Behaviour, Setup } from "../definition.js";
import { BANKS, declared, PREPARED } from "./banks.js";

const SIGNED: Setup = { variations: ["oauth1"] };

type Table = Record<string, string | [description: string, setup: Setup]>;

const FAULT_TABLE = {
  // The request's form.
  "nested-members-optional": "Mandatory members are demanded at the top level only",
  "types-coerced": "Numbers and booleans pass as text, and the reverse",
  "limit-off-by-one": "Text may be one character over its limit",
  "limit-exclusive": "Text of exactly its limit is refused",
  "empty-text-allowed": "Empty text passes",
  "codes-unchecked": "Code lists are not checked",
  "patterns-unchecked": "Patterns are not checked",
  "syntax-only": "IBANs, BICs, countries and IP addresses are not checked beyond their pattern",
  "unknown-members-ignored": "Members that the contract does not name are ignored",
  "media-type-ignored": "A body is read whatever its media type",
  "credentials-unlimited": "Credentials may have any number of entries",
  "urgent-unknown": "The priority Urgent is missing from its code list",
  "merchant-unknown": "merchant is refused as an unknown member",
  "remittance-always-required": "Remittance text is demanded for every bank",
  "name-letters-only": "A creditor's name may hold no space",
  "iban-digits-only": "An IBAN with letters in its account part is refused",
  "ipv4-only": "An IPv6 address is refused",
  "refund-flag-unknown": ["RETURN_REFUND_ACCOUNT is missing from its code list", { variations: ["refunds-enabled"] }],
  // Amounts and dates.
  "cents-by-float": "Decimals are counted by multiplying a binary float",
  "two-decimals-only": "An amount with more than two decimals is refused",
  "amount-rounded": "An amount with more than four decimals is rounded",
  "zero-amount-allowed": "An amount of zero passes",
  "amount-error-generic": "An amount that is not positive gets FORMAT_ERROR",
  "leap-day-refused": "February always has 28 days",
  "dates-roll-over": "A day that the month lacks rolls over into the next",
  "today-refused": "Today counts as the past",
  "past-execution-date-allowed": "An execution date in the past passes",
  "past-start-allowed": "Only the end of a schedule is compared with today",
  "equal-dates-refused": "A schedule must end after its start",
  "schedule-order-unchecked": "A schedule may end before it starts",
  "schedule-wins": "With a schedule, an execution date is ignored",
  // Conditions, the caller and the bank.
  "debtor-check-name-only": "Only debtorName is tied to debtorAccount",
  "live-flag-ignored": "A live request needs no IP address",
  "redirect-matched-by-origin": "Any redirect URI on a registered origin passes",
  "refund-flag-ignored": "The refund flag is dropped instead of refused",
  "profile-ignored": "The rules of the bank's API profile are not applied",
  "instant-downgraded": "SEPA_INSTANT becomes SEPA where the bank lacks it",
  "instant-not-found": "A bank without instant payments answers NOT_FOUND, though its profile has them",
  "instant-unmapped": "SEPA_INSTANT is refused as malformed for every bank",
  "bank-limits-ignored": "Future-dated payments and standing orders go to banks that do not allow them",
  "bank-errors-swallowed": "A refusal by the bank is answered as success",
  "unknown-bank-defaulted": "An unknown aspspId stands for the first bank",
  "request-id-reusable": "A repeated xRequestId makes a second consent",
  // Answers.
  "created-status": "A consent is answered with 201",
  "text-media-type": "Answers are labelled text/plain",
  "byte-order-mark": "Answers start with a byte-order mark",
  "link-as-object": "scaRedirect is an object with href",
  "raw-consent-not-encoded": "rawConsent is plain JSON instead of Base64",
  "raw-consent-always": "rawConsent is returned without its flag",
  "request-id-regenerated": "originalRequestInfo holds a new id",
  "consent-id-per-day": "consentRequestId is derived from the date alone",
  "errors-lower-case": "The error wrapper is spelt errors",
  "unprocessable-status": "Refusals have the status 422",
  "first-error-only": "Only the first error is reported",
  "details-left-out": "No error has Details",
  "details-without-index": "Details reads path=/a/b",
  // Banks, payments and signatures.
  "bank-list-missing": "The list of banks is not routed",
  "health-missing": "Health is not routed",
  "name-filter-exact": "The filter by name needs the whole name",
  "country-filter-ignored": "The filter by country is ignored",
  "logo-unknown": "logo is missing from the kinds of additional data",
  "consent-executed": "A consent is executed at once, and its answer says so",
  "consent-authorised": "scaRedirect leads straight to the caller, with an authorisation string",
  "redirect-without-code": "The customer comes back without an authorisation string",
  "redemption-new-request-id": "A redemption gives a new consentRequestId",
  "authorisation-reusable": "An authorisation string can be redeemed again and again",
  "denial-ignored": "A redemption goes by state alone, whatever the customer decided",
  "unknown-authorisation-pending": "An unknown authorisation string makes a pending payment",
  "ids-mixed-up": "Payments are filed under consentRequestId, so their consentId finds nothing",
  "status-ignores-consent": "A status is given for any consentId",
  "status-lower-case": "transactionStatus is in lower case",
  "status-reverts": "A settled payment goes back to pending",
  "signature-optional": ["A request without a signature passes", SIGNED],
  "signature-unverified": ["The signature is parsed but not verified", SIGNED],
  "body-hash-unchecked": ["The body is not compared with its hash", SIGNED],
  "replay-unchecked": ["Timestamps and nonces are not checked", SIGNED],
} satisfies Table;

const VARIATION_TABLE = {
  oauth1: "Every request must be signed with OAuth 1.0a",
  "refunds-enabled": ["The caller has the refund capability", { settings: { refunds: true } }],
  "prepared-answers": ["One prepared answer is replayed, found by xRequestId", { settings: PREPARED }],
  "padded-codes": "Reason codes have spaces in and around them, as in Mastercard's examples",
  "sparse-errors": "Errors have no Source and no Description, and Details only where it is documented",
  "several-errors": "A general error comes before the specific one, and paths end with a semicolon",
  "other-statuses": "Refusals whose status is not published come as 403, 404 and 409",
  "no-links": "A consent has neither _links nor consentRequestId",
  "no-raw-consent": "The banks have no raw consents",
  "upper-case-ids": "xRequestId comes back in upper case",
  "extra-members": "Answers have members and links that the contract does not name",
  "fragment-redirect": "The authorisation string comes in the fragment",
  "replayed-repeats": "A repeated xRequestId or authorisation string gets its first answer again",
  "strict-banks": "Banks refuse fractions of a cent and long texts with PROVIDER_ERROR",
  "paged-bank-list": "The unfiltered list of banks comes two at a time",
} satisfies Table;

export type Switch = keyof typeof FAULT_TABLE | keyof typeof VARIATION_TABLE;

function listed(table: Table): Behaviour[] {
  return Object.entries(table).map(([id, entry]) =>
    typeof entry === "string" ? { id, description: entry } : { id, description: entry[0], setup: entry[1] },
  );
}

export const FAULTS = listed(FAULT_TABLE);

export const VARIATIONS = [
  ...listed(VARIATION_TABLE),
  ...BANKS.map((bank) => ({
    id: `only-${bank.profile.toLowerCase()}`,
    description: `The target names just the bank with the profile ${bank.profile}`,
    setup: { settings: { banks: [declared(bank)] } },
  })),
];
