# Bank J. Van Breda & Co, from its OpenAPI file "PSD2 API", version 1.3.14_2025-01-24.
suite: berlin-group
berlinGroup:
  version: 1.3.14
  services: [payments, accounts, funds]
  payments:
    # The file gives one list of products for all three payment services, and none in XML.
    single: [sepa-credit-transfers, instant-sepa-credit-transfers, cross-border-credit-transfers]
    bulk: [sepa-credit-transfers, instant-sepa-credit-transfers, cross-border-credit-transfers]
    periodic: [sepa-credit-transfers, instant-sepa-credit-transfers, cross-border-credit-transfers]
    cancellation: true
    # The file repeats the standard's lists for these, without saying which values the bank takes.
    # frequencies: [Monthly]
    # executionRules: [following, preceding]
    # futureDated: true
    # bulkExecution: [date, time]
  accounts:
    trustedBeneficiaries: true
    # The file has no endpoints for these.
    transactionDetails: false
    cardAccounts: false
    # It leaves these open.
    # consentModels: [dedicated, account-list]
    # bookingStatuses: [booked]
  signingBaskets: false
  sca:
    # OAuth2 is the only approach.
    approaches: [redirect]
    oauth:
      mode: integrated
      tokenUrl: /v1/token
      # The file's example links to server metadata. Set this where the link is the authorisation endpoint itself.
      # scaOAuthLink: authorisation
  extraCodes:
    INTERNAL_SERVER_ERROR: [500]
