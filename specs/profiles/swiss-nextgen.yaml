# Swiss NextGen Banking API of OpenBankingProject.ch (CC BY 4.0), from its OpenAPI file, edition 1.3.8.1-CH.
# It is a framework, so each bank offers some of what is here: narrow the lists in your target file.
suite: berlin-group
berlinGroup:
  version: 1.3.8
  payments:
    # Left out: the -isr and -qr products, which need a reference and an account that the creditor has issued, and
    # the three pain.001 products, which follow the Swiss schemas.
    single:
      - domestic-swiss-credit-transfers
      - domestic-swiss-foreign-credit-transfers
      - swiss-sepa-credit-transfers
      - swiss-cross-border-credit-transfers
    # The file gives the same products for these services, and leaves it to the bank to offer them.
    # bulk: [domestic-swiss-credit-transfers]
    # periodic: [domestic-swiss-credit-transfers]
    futureDated: true
    # Every product makes endToEndIdentification, debtorName and requestedExecutionDate mandatory, and all but the
    # last make debtorAgent so. The values here are stand-ins. The agent is yours to add to `fields`:
    #   debtorAgent: { bic: BANKCHZZXXX }
    products:
      domestic-swiss-credit-transfers:
        like: sepa-credit-transfers
        currency: CHF
        fields: &mandatory
          endToEndIdentification: NOTPROVIDED
          debtorName: Test Customer
          requestedExecutionDate: "{{nextBusinessDay}}"
      domestic-swiss-foreign-credit-transfers:
        like: cross-border-credit-transfers
        fields: *mandatory
      swiss-sepa-credit-transfers:
        like: sepa-credit-transfers
        currency: EUR
        fields: { <<: *mandatory, chargeBearer: SLEV, serviceLevel: SEPA }
      swiss-cross-border-credit-transfers:
        like: cross-border-credit-transfers
        fields: *mandatory
  accounts:
    # The file has no endpoints for these.
    cardAccounts: false
    trustedBeneficiaries: false
  sca:
    # The community recommends no other approach.
    approaches: [redirect]
