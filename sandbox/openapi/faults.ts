const DESCRIPTIONS = {
  "currency-spelt-otherwise": "Knows the euro only as EURO, which the contract does not list",
  "execution-date-refused": "Refuses every transfer that has the optional executionDate",
  "name-limit-one-short": "Refuses a name of 70 characters",
  "name-limit-one-over": "Accepts a name of 71 characters",
  "name-letters-only": "Refuses a name that holds punctuation",
  "name-optional": "Accepts a payee with no name",
  "request-id-unchecked": "Accepts a transfer with no X-Request-ID, or with any text in it",
  "trusted-any-type": "Takes any JSON value for the flag trusted",
  "numbers-as-text": "Converts a number where the name should be",
  "null-as-absent": "Drops members that are null before it validates",
  "speed-unchecked": "Accepts any text as the speed",
  "amount-unchecked": "Accepts any text as the amount",
  "date-rolls-over": "Reads 30 February as a day in March",
  "limit-unchecked": "Accepts any whole number as the limit",
  "notes-uncounted": "Accepts any number of notes",
  "unknown-members-ignored": "Ignores members that the payee's schema forbids",
  "iban-checksum-skipped": "Checks an IBAN's pattern but not its check digits",
  "json-repaired": "Closes the braces of truncated JSON",
  "json-error-uncaught": "Answers 500 to a body that is not JSON",
  "content-type-ignored": "Reads the body as JSON whatever its media type",
  "delete-unguarded": "Deletes a payee without asking for a token",
  "api-key-unchecked": "Does not ask for the API key, which is declared beside the token",
  "token-unverified": "Accepts any bearer token",
  "payee-not-stored": "Confirms a new payee but does not keep it",
  "delete-keeps-payee": "Confirms a deletion but keeps the payee",
  "any-account-id": "Answers with the first account whatever the id",
  "created-as-200": "Answers 200 where the contract has 201",
  "location-missing": "Leaves out the Location of a new payee",
  "accounts-as-text": "Labels the list of accounts text/plain",
  "byte-order-mark": "Starts the list of accounts with a byte-order mark",
  "balance-as-number": "Writes a balance as a JSON number",
};

export type Fault = keyof typeof DESCRIPTIONS;

/** Whether a fault is switched on. */
export type Has = (fault: Fault) => boolean;

export const FAULTS = Object.entries(DESCRIPTIONS).map(([id, description]) => ({ id, description }));
