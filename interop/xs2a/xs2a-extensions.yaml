# The same server with card accounts, and with consents for funds checks.
name: adorsys XS2A with cards and funds consents
profile: xs2a.yaml
only: [bg.funds, bg.cards, bg.errors, bg.http, bg.schema, bg.links, bg.status]
berlinGroup:
  accounts: { cardAccounts: true }
  funds: { consent: extended }
  testData: { maskedPan: "493702******0836" }
