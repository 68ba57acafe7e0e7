# A bank behind an API gateway, tested as a card issuer sees it: funds checks alone.
baseUrl: https://gateway.bank.example/psd2

# The gateway wants its subscription key with every call.
headers:
  Ocp-Apim-Subscription-Key: ${GATEWAY_KEY}

berlinGroup:
  services: [funds]
  # This bank demands Consent-ID on every funds check, and gives the consent out by its own means.
  funds:
    consent: given
    consentId: ${FUNDS_CONSENT_ID}
  testData:
    accounts:
      - { iban: DE40 1001 0010 3307 1186 08, balance: "1500.55" }
