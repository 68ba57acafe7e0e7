# adorsys XS2A 13.4 with its stub bank, as server.js sets it up. run.js sets the two variables.
name: adorsys XS2A
baseUrl: ${XS2A_URL}
profile: adorsys-xs2a
timeZone: UTC
seed: 1
concurrency: 1 # requests side by side end in a 500 now and then, which would make the findings vary
waitFor: 3
skip: [bg.redirect.link] # the login pages are a separate product
headers:
  Instance-ID: UNDEFINED # without it, creating anything gives 500
tls:
  cert: ${XS2A_CERTS}/tpp/qwac.pem
  key: ${XS2A_CERTS}/tpp/qwac.key
  forwardHeader: tpp-qwac-certificate # it expects a gateway to end TLS

# The stub takes any password and OTP, so wrongCredentials would test the stub and not the server.
permit: { authorisePayments: true, replaceConsents: true, exhaustAllowance: true }

# There is no login page. A bank's own pages would make these calls to the consent management.
customer:
  module: customer.js

berlinGroup:
  version: 1.3.11
  extraCodes: { FORBIDDEN: [] } # adorsys documents it for integrated OAuth alone
  payments:
    single:
      - sepa-credit-transfers
      - instant-sepa-credit-transfers
      - target-2-payments
      - cross-border-credit-transfers
      - house-payments
      - pain.001-sepa-credit-transfers
    bulk: [sepa-credit-transfers]
    periodic: [sepa-credit-transfers]
    futureDated: true
    bulkExecution: [date, time]
    frequencies: [Daily, Weekly, EveryTwoWeeks, Monthly, EveryTwoMonths, Quarterly, SemiAnnual, Annual, MonthlyVariable]
    executionRules: [following, preceding]
    cancellation: true
  accounts:
    consentModels: [dedicated, global, account-list]
    bookingStatuses: [booked, pending, both, information]
    transactionDetails: true
    trustedBeneficiaries: true
  sca:
    approaches: [embedded, redirect, decoupled]
  psu: { id: test-customer, password: stub-password, otp: "804512", method: sms }
  testData:
    accounts: [{ iban: DE52500105173911841934 }]
    creditorIban: DE02100100109307118603
  identities:
    secondTpp:
      tls: { cert: "${XS2A_CERTS}/second/qwac.pem", key: "${XS2A_CERTS}/second/qwac.key" }
    wrongRole:
      tls: { cert: "${XS2A_CERTS}/funds-only/qwac.pem", key: "${XS2A_CERTS}/funds-only/qwac.key" }
    expired:
      tls: { cert: "${XS2A_CERTS}/expired/qwac.pem", key: "${XS2A_CERTS}/expired/qwac.key" }
