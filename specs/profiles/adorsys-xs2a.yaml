# adorsys XS2A, the server that many banks embed, from its configuration guide. Nearly everything is the operator's
# choice, so the commented settings name the key in bank_profile.yaml that decides them.
suite: berlin-group
berlinGroup:
  extraCodes:
    # With the OAuth pre-step, for a request that has no token.
    UNAUTHORIZED: [401]
    # With integrated OAuth, for a token that is sent with the first request.
    FORBIDDEN: [403]

  # supportedPaymentTypeAndProductMatrix, which can hold products of the operator's own:
  # payments:
  #   single: [sepa-credit-transfers, new-payment-product]
  #   bulk: [sepa-credit-transfers, new-payment-product]
  #   periodic: [sepa-credit-transfers, new-payment-product]

  # scaRedirectFlow: OAUTH_PRE_STEP, with oauthConfigurationUrl as the metadata:
  # sca:
  #   oauth: { mode: pre-step, metadataUrl: https://idp.example/.well-known/oauth-authorization-server }

  # scaRedirectFlow: OAUTH:
  # sca:
  #   oauth: { mode: integrated, earlyTokenStatus: 403 }

# The templates aisRedirectUrlToAspsp, pisRedirectUrlToAspsp and pisPaymentCancellationRedirectUrlToAspsp need no
# setting, because links are followed as they come. List their origin if it is not the API's:
# origins: [http://localhost:4200]
