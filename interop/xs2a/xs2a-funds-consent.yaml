# The same server with piisConsentSupported TPP_CONSENT_SUPPORTED.
name: adorsys XS2A with funds consents
profile: xs2a.yaml
only: [bg.funds, bg.errors, bg.http, bg.schema, bg.links, bg.status]
berlinGroup:
  funds: { consent: extended }
