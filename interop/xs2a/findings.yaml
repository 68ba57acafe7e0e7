# What the suite finds in adorsys XS2A 13.4. Each entry was checked against the Implementation Guidelines (IG) 1.3.8;
# the labels are model-labelled. `in` says whether it comes from the server's core or from the stub bank behind it.
# `shows` lists each check's cases and each rule's messages, and run.js fails when a run gives any others.

# What it accepts

- defect: An amount may have three decimals in any currency, and decimals in JPY.
  clause: IG 14.3
  in: core
  shows:
    bg.payments.amount-invalid: ["too-many-decimals: accepted"]
    bg.payments.currency-decimals: ["JPY: accepted"]
    bg.payments.other-products:
      - "payments/cross-border-credit-transfers / too many decimals: accepted"
      - "payments/instant-sepa-credit-transfers / too many decimals: accepted"
      - "payments/target-2-payments / too many decimals: accepted"
    bg.periodic.payment-members: ["too many decimals: accepted"]
    bg.bulk.every-entry: ["too many decimals: accepted"]
    bg.funds.invalid: ["too many decimals: accepted"]

- defect: An amount may be a JSON number.
  clause: IG 14.3
  in: core
  shows:
    bg.payments.member-types: ["instructedAmount.amount coercible-type: accepted"]
    bg.funds.invalid: ["instructedAmount.amount coercible-type: accepted"]

- defect: Numbers are taken for text, and text for booleans and integers. A warning.
  clause: IG 2.1, 6.3.1.1, 11
  in: core
  shows:
    bg.payments.member-types:
      - "creditorAddress.buildingNumber coercible-type: accepted"
      - "creditorAddress.postCode coercible-type: accepted"
      - "creditorAddress.streetName coercible-type: accepted"
      - "creditorAddress.townName coercible-type: accepted"
      - "creditorAgent coercible-type: accepted"
      - "creditorName coercible-type: accepted"
      - "endToEndIdentification coercible-type: accepted"
      - "remittanceInformationUnstructured coercible-type: accepted"
    bg.periodic.schedule-format: ["dayOfExecution coercible-type: accepted"]
    bg.bulk.structure: ["batchBookingPreferred coercible-type: accepted"]
    bg.consents.structure:
      - "combinedServiceIndicator coercible-type: accepted"
      - "frequencyPerDay coercible-type: accepted"
      - "recurringIndicator coercible-type: accepted"

- defect: An account reference needs no identifier, so a payment can be made from and to no account.
  clause: IG 14.18
  in: core
  shows:
    bg.payments.mandatory-members:
      - "creditorAccount.iban missing: accepted"
      - "creditorAccount.iban null: accepted"
      - "debtorAccount.iban missing: accepted"
      - "debtorAccount.iban null: accepted"
    bg.payments.empty-members: ["creditorAccount no identifier: accepted"]
    bg.funds.invalid: ["account.iban missing: accepted"]

- defect: creditorAgent need not be a BIC.
  clause: IG 11.1, 14.34
  in: core
  shows:
    bg.payments.bic-invalid:
      [
        "between-lengths: accepted",
        "characters: accepted",
        "lower-case: accepted",
        "too-long: accepted",
        "too-short: accepted",
      ]

- defect: Remittance text and street names may be longer than their limits.
  clause: IG 11.1, 14.4
  in: core
  shows:
    bg.payments.text-too-long: ["remittanceInformationUnstructured limit+1: accepted", "streetName limit+1: accepted"]

- defect: A value that it does not know is dropped from a standing order, be it a wrong executionRule or the legal day "01".
  clause: IG 5.3.4.1
  in: core
  shows:
    bg.periodic.schedule-format: ["executionRule enum: accepted", "executionRule empty object: accepted"]
    bg.payments.read-back: ["dayOfExecution was sent, but is not read back"]

- defect: monthsOfExecution may go with another frequency than MonthlyVariable. A warning.
  clause: IG 14.26
  in: core
  shows:
    bg.periodic.months: ["with another frequency: accepted"]

- defect: A bulk payment may have both an execution date and an execution time.
  clause: IG 11.3
  in: core
  shows:
    bg.bulk.date-and-time: [accepted]

- defect: The body of a pain.001 or custom product is not looked at. The core leaves that to the bank, and the stub skips it.
  clause: IG 5.3.2, 14.11.1
  in: stub
  shows:
    bg.xml.invalid:
      - "payments/pain.001-sepa-credit-transfers / not well formed: accepted"
      - "payments/pain.001-sepa-credit-transfers / another document: accepted"
      - "payments/pain.001-sepa-credit-transfers / IBAN checksum: accepted"
      - "payments/pain.001-sepa-credit-transfers / two payments: accepted"
      - "payments/pain.001-sepa-credit-transfers / wrong number of transactions: accepted"
    bg.payments.other-products:
      - "payments/house-payments / amount missing: accepted"
      - "payments/house-payments / amount with letters: accepted"
      - "payments/house-payments / creditor account missing: accepted"
      - "payments/house-payments / IBAN checksum: accepted"
      - "payments/house-payments / name too long: accepted"
      - "payments/house-payments / too many decimals: accepted"

- defect: A JSON payment is taken under any Content-Type, and three optional headers under any value. A warning.
  clause: IG 4.8, 4.12, 5.3.1, 14.31
  in: core
  shows:
    bg.request.media-type: ["payment / application/xml: accepted", "payment / text/plain: accepted"]
    bg.headers.malformed: ["PSU-Geo-Location: accepted", "PSU-Http-Method: accepted", "TPP-Redirect-URI: accepted"]

- defect: A consent may lack combinedServiceIndicator, mix empty and filled lists, or be one-off with four reads. A warning.
  clause: IG 6.3.1.1, 14.16
  in: core
  shows:
    bg.consents.structure: ["combinedServiceIndicator missing: accepted", "combinedServiceIndicator null: accepted"]
    bg.consents.contradictions: ["empty and filled lists: accepted", "one-off with four reads a day: accepted"]

- defect: A signature need not cover Digest or X-Request-ID, so the body can be changed under it.
  clause: IG 12.2
  in: core
  shows:
    bg.signatures.invalid: ["digest not signed: accepted", "request id not signed: accepted"]

- defect: A signature may use SHA-1.
  clause: IG 12.2
  in: core
  shows:
    bg.signatures.invalid: ["signed with SHA-1: accepted"]

- defect: A finalised authorisation answers a further update with 200. A warning.
  clause: IG 14.11.1, 14.15
  in: core
  shows:
    bg.embedded.final-status: [accepted]

- defect: Every consent is widened to balances and transactions, which can then be read.
  clause: IG 6, 6.3.1.1, 6.5.1
  in: stub
  shows:
    bg.consents.terms: [accounts alone, balances alone, transactions alone]
    bg.access.rights:
      - "accounts / balances: accepted"
      - "accounts / transactions: accepted"
      - "balances / transactions: accepted"
      - "transactions / balances: accepted"
      - "accounts: with-balance"
      - "transactions: with-balance"
      - "accounts: link"
      - "balances: link"
      - "transactions: link"
    bg.access.models: ["account-list: with-balance"]

- defect: Any SCA method, any transaction id and any account in a funds check is taken for a known one.
  clause: IG 7.2.3, 6.5.5, 10.2, 14.11.1
  in: stub
  shows:
    bg.embedded.unknown-method: [accepted]
    bg.transactions.details: ["unknown: accepted"]
    bg.funds.other-account: ["unknown: accepted"]

- defect: A consent to funds checks works before it is authorised, and after it is deleted.
  clause: Confirmation of Funds Consent 2.0, 4.4.1, 5.5
  in: core
  shows:
    bg.funds.consent-enforced: ["before authorisation: accepted", "after deletion: accepted"]

# What it answers

- defect: Authorising a recurring consent on account information ends the consent to funds checks.
  clause: IG 6.3.1.1
  in: core
  shows:
    bg.funds.no-side-effects: [accounts]

- defect: An unknown Consent-ID header on a funds check gives 403, which is for ids in the path. A warning.
  clause: IG 14.11.1
  in: core
  shows:
    bg.funds.consent-header: ["unknown: wrong-status"]

- defect: The JSON body `null` gives 500, and a 500 carries a message code that the guidelines lack.
  clause: IG 4.12, 4.13, 14.11
  in: core
  shows:
    bg.request.malformed-body: ["consent / null: server-error", "payment / null: server-error"]
    bg.errors.status-without-code: [A 500 carries a message code]

- defect: Null in a list or an unknown member, an update that is no object, and multipart without a boundary give 500.
  clause: IG 4.12, 14.11.1
  in: core
  shows:
    bg.bulk.structure: ["payments.0 null: server-error"]
    bg.consents.structure: ["access.balances.0 null: server-error"]
    bg.payments.optional-input: [unknown member that is null]
    bg.embedded.malformed-body: ["array: server-error", "number: server-error"]
    bg.request.media-type:
      ["consent / multipart/form-data: server-error", "payment / multipart/form-data: server-error"]

- defect: Signing baskets, which are not offered, give 501, a status that the guidelines lack. A warning.
  clause: IG 4.12
  in: core
  shows:
    bg.baskets.not-offered: [The request causes a server error]
    bg.http.status-code: [The status is not one that the guidelines define for this call]

- defect: A 405 has no Allow header, and DELETE on a consent's status is taken for a payment and gives 400. A warning.
  clause: IG 4.12, 14.11.1; RFC 7231 6.5.5
  in: core
  shows:
    bg.http.allow: [Allow is missing]
    bg.request.method: ["consent / DELETE on the status: wrong-status"]

- defect: Authorising a cancellation before the DELETE gives FORBIDDEN, a code that the guidelines lack.
  clause: IG 14.11
  in: core
  shows:
    bg.errors.code: [The message code is not in the guidelines' list]

- defect: An Accept that allows JSON gives 406 when it is */* or prefers XML, as the guidelines' own example does.
  clause: IG 5.4, 6.5.4
  in: core
  shows:
    bg.payments.status-format: [A valid request is refused]
    bg.xml.status: [payments/pain.001-sepa-credit-transfers]
    bg.transactions.accept: ["*/*"]

- defect: Errors come as XML, as JSON labelled text/plain, or in Spring's default shape.
  clause: IG 4.13
  in: core
  shows:
    bg.errors.shape:
      - The error body is not a JSON object
      - The media type does not fit the shape of the error
      - The error body has neither shape of the guidelines

- defect: Validation errors have no X-Request-ID. A warning, since the tables for errors in IG 4.13 do not list it.
  clause: OpenAPI 1.3.11, the headers of each error response
  in: core
  shows:
    bg.http.request-id: [X-Request-ID is missing from an error]

- defect: The trusted beneficiaries come as a bare array.
  clause: Trusted beneficiaries extension 1.0.0
  in: core
  shows:
    bg.schema.response-body: [the body is an array; it must be an object]

- defect: With integrated OAuth there is a scaRedirect link and no scaOAuth link. A warning.
  clause: IG 5.3.1, 14.6
  in: core
  shows:
    bg.oauth.link: [There is no scaOAuth link]

- defect: A new resource has scaMethods but no link to choose one; a method's id is too long, or its name is missing.
  clause: IG 5.3.1, 14.8
  in: stub
  shows:
    bg.links.sca-data: [scaMethods comes without a link to choose one]
    bg.schema.response-body: [authenticationMethodId is longer than 35 characters, name is missing; it is mandatory]

- defect: A status has a link that is no URI, and fundsAvailable beside RCVD.
  clause: IG 5.4, 14.7
  in: stub
  shows:
    bg.links.target: [account is not a URI]
    bg.status.conditions: ["fundsAvailable comes with another status than ACTC, ACWC or ACCP"]

- defect: Transactions ignore the period, and hold bad BICs, long references, several identifiers, or no amount.
  clause: IG 6.5.4, 14.5, 14.18, 14.24
  in: stub
  shows:
    bg.transactions.within-period: [A transaction lies outside the period asked for]
    bg.schema.account-reference: [An account reference holds more than one identifier]
    bg.schema.response-body:
      - creditorAgent does not match the pattern ^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?$
      - debtorAgent does not match the pattern ^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?$
      - reference is longer than 35 characters
      - transactionAmount is missing; it is mandatory

- defect: The details of every transaction are those of the first.
  clause: IG 6.5.5
  in: stub
  shows:
    bg.transactions.details: [last]

- defect: The download link that stands in for the pending transactions leads to an account's details, and no report.
  clause: IG 6.5.4, 14.6
  in: stub
  shows:
    bg.transactions.booking-statuses: [pending]

# What is no defect

- untested: The paging links are absolute, as IG 4.15 allows, and name an origin that our own guard does not call.
  shows:
    bg.transactions.booked: [blocked]
    bg.transactions.inclusive-dates: [blocked]
    bg.transactions.complete: [blocked]
    bg.transactions.repeatable: [blocked]
