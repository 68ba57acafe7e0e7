# Credins Bank, from its page "PISP API Overview". The page covers payments alone, and parts of it are an unfilled
# template. What it leaves open is commented out here: set it in your target file.
suite: berlin-group
berlinGroup:
  # The page gives both /open-banking/v3.1/pisp, marked as to be updated, and /v1.
  # pathPrefix: /v1
  services: [payments]
  payments:
    single: [inside-bank, domestic, cross-border]
    bulk: [inside-bank, domestic, cross-border]
    # Its table of services leaves periodic payments out, though a later section describes them.
    # periodic: [inside-bank, domestic, cross-border]
    # Every frequency and execution rule is marked both as supported and as not.
    # frequencies: [Monthly]
    # executionRules: [following, preceding]
    # Both options are still in the text for each of these.
    # bulkExecution: [date, time]
    # futureDated: true
    # It gives no structure or currency for its products.
    # products:
    #   domestic: { like: sepa-credit-transfers, currency: ALL }
    #   cross-border: { like: cross-border-credit-transfers }
    cancellation: false
    idempotentRequestId: true
  signingBaskets: false
  sca:
    approaches: [redirect]
    oauth:
      mode: integrated
      scaOAuthLink: metadata
  responseHeaders: [x-fapi-interaction-id]
