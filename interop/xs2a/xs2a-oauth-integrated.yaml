# The same server with scaRedirectFlow OAUTH. It has no authorisation server, so no flow can be completed.
name: adorsys XS2A with integrated OAuth
profile: xs2a.yaml
only: [bg.oauth.early-token, bg.oauth.link, bg.payments.create, bg.consents.create, bg.errors, bg.http]
berlinGroup:
  extraCodes: { FORBIDDEN: [403] }
  sca:
    approaches: [redirect]
    oauth: { mode: integrated, earlyTokenStatus: 403 }
