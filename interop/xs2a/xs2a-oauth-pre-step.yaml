# The same server with scaRedirectFlow OAUTH_PRE_STEP. It has no authorisation server, and its stub takes any token.
name: adorsys XS2A with an OAuth pre-step
profile: xs2a.yaml
only: [bg.oauth.pre-step-token, bg.payments.create, bg.sca.authorise, bg.accounts.balances, bg.errors, bg.http]
berlinGroup:
  sca:
    approaches: [redirect]
    oauth: { mode: pre-step, accessToken: any-token-will-do }
