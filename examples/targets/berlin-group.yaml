# A Berlin Group bank that offers most of the standard. docs/berlin-group.md explains each setting.
baseUrl: https://sandbox.bank.example/psd2
timeZone: Europe/Berlin

# The QWAC. For a .p12 file, write `pkcs12` and `passphrase` in place of these.
tls:
  cert: qwac.pem
  key: qwac.key

# A test bank moves no real money, so everything is allowed. None of these is on by default.
permit:
  authorisePayments: true
  wrongCredentials: true
  replaceConsents: true
  exhaustAllowance: true

# The customer logs in on the bank's page, which is at an origin of its own.
origins: [https://login.bank.example]
customer:
  browser:
    steps:
      - { fill: "#user", with: "{{psuId}}" }
      - { fill: "#password", with: "{{password}}" }
      - { fill: "#tan", with: "{{otp}}" }
      - { click: "#{{decision}}" } # the buttons are #approve and #deny

berlinGroup:
  version: 1.3.11
  payments:
    single: [sepa-credit-transfers, instant-sepa-credit-transfers, pain.001-sepa-credit-transfers]
    bulk: [sepa-credit-transfers]
    periodic: [sepa-credit-transfers]
    frequencies: [Weekly, Monthly, Quarterly]
    futureDated: true
    cancellation: true
  accounts:
    consentModels: [dedicated, global]
    bookingStatuses: [booked, pending, both]
  sca:
    approaches: [redirect, embedded]
    redirectUri: https://tpp.example/callback # within the QWAC's domain; it is never called
  signatures:
    required: true
    seal: { cert: qseal.pem, key: qseal.key }
  psu:
    id: test-customer
    password: ${PSU_PASSWORD}
    otp: ${PSU_OTP}
  testData:
    accounts:
      - { iban: DE40 1001 0010 3307 1186 08, balance: "1500.55" } # pays, and answers funds checks
      - { iban: DE02 1203 0000 0000 2020 51 } # must stay closed to a consent on the first
    creditorIban: DE02 1001 0010 9307 1186 03
