# Mastercard Open Banking Connect. docs/obc.md explains each setting.
suite: obc

# Mastercard's sandbox. Pre-production, https://api.mastercard.com/openbanking/connect/preprod/api, moves real money.
baseUrl: https://sandbox.api.mastercard.com/openbanking/connect/api

# No valid payment is larger.
maxAmount: "10.00"

# The most that one run may have executed.
maxTotalAmount: "50.00"

# Without this, consents are created but never authorised or redeemed.
permit:
  authorisePayments: false

# Who approves a payment at the bank, once that is permitted. The bank's own origin must then be listed.
# customer:
#   person: true
# origins:
#   - https://login.bank.example

obc:
  # The project's keys from Mastercard Developers. For a PEM file, write `key` in place of `pkcs12`.
  oauth1:
    consumerKey: ${OBC_CONSUMER_KEY}
    pkcs12: signing-key.p12
    passphrase: ${OBC_KEY_PASSWORD}

  # A URI that you registered during onboarding, and one that you did not. Neither is ever called.
  redirectUri: https://tpp.example/callback
  unregisteredRedirectUri: https://tpp.example/not-registered

  # Whether Mastercard has enabled the refund capability for you. Leave it out if you do not know.
  refunds: false

  # Leave the list out to have a few banks chosen from Mastercard's list. The first bank of a product takes its field checks.
  banks:
    - id: 00000000-0000-4000-8000-000000000001 # The bank's aspspId.
      # profile: NextGenPSD2 # By default read from the list of banks.
      sepa:
        # These replace members of the built-in valid request. Money goes only to an account that you name.
        payments:
          creditorName: Example Shop
          creditorAccount: { iban: DE89 3704 0044 0532 0130 00 }
          debtorAccount: { iban: DE02 1203 0000 0000 2020 51 }
        # Mastercard's sandbox replays prepared answers. Give it a whole request from its data set, ids included:
        # request:
        #   requestInfo: { xRequestId: ..., aspspId: ..., tppRedirectURI: ... }
        #   payments: { endToEndIdentification: ..., localInstrument: SEPA, ... }

      # What you know of this bank. Each line switches on the error rule that depends on it.
      # instant: false
      # futureDated: true
      # standingOrders: false
      # uniqueEndToEndId: true
      # requires: [/payments/creditorAgent/creditorAgentName]
      # holidays: ["12-25", "2027-05-06"]

    - id: 00000000-0000-4000-8000-000000000002
      profile: CMA9
      domestic: {}
      # crossBorder: {}
