# A target for Ambita EPS; docs/eps.md explains each setting. Only baseUrl, the client and testCases.ready are needed.
suite: eps
baseUrl: https://beta-api.ambita.com/eps
# On production (https://api.ambita.com/eps) the suite only fetches tokens and reads.
environment: sandbox
# Seconds to wait for a broker. Broker systems may look for changes only every five minutes.
waitFor: 360
# Ambita's own OpenAPI file. Responses are held to it as well, and the templates below are compared with it.
# spec: ambita-eps.json

eps:
  clientId: ${EPS_CLIENT_ID}
  clientSecret: ${EPS_CLIENT_SECRET}
  # Each of these adds a check.
  # username: caseworker
  # password: ${EPS_PASSWORD}
  # otherBank: { clientId: other-bank, clientSecret: "${EPS_OTHER_SECRET}" }
  # clientWithoutAccess: { clientId: no-eps, clientSecret: "${EPS_NO_ACCESS_SECRET}" }

  # Settlements that exist in the test system. These numbers are synthetic: replace them with yours.
  testCases:
    # At an Ambita broker, and complete enough to be a contract.
    ready:
      broker: "310000019"
      buyer: "01819010001"
      property: 0301-10-1-0-0 # municipality-holding-unit-lease-section
      # contracts: 1         # how many a request gives; EPS is held to a number that you state
      # brokerFlow: DIGITAL  # the broker's registration method
    # At an Ambita broker, with data still missing.
    notReady: { broker: "310000019", buyer: "15858510055", property: 0301-20-1-0-0 }
    # At an Ambita broker, with a signed contract.
    signed: { broker: "310000019", buyer: "41819010186", property: 0301-30-1-0-4 }
    # At an external broker that takes contract requests, and at one that does not.
    external: { broker: "310000027", buyer: "01819010001", property: 4601-40-1-0-0 }
    intentionOnly: { broker: "310000035", buyer: "01819010001", property: 5001-50-1-0-0 }
  # A well-formed property that the land register lacks.
  # unknownProperty: 0301-99999-9999-0-0

  # OUR ASSUMPTION: Ambita's public pages do not show these bodies. The values are the defaults; correct them from the
  # API reference.
  requests:
    contract:
      path: /v1/purchasecontractrequests
      json:
        bankReference: "{{reference}}"
        broker: { organizationNumber: "{{broker}}" }
        buyers: [{ identityNumber: "{{buyer}}" }]
    intention:
      json:
        bankReference: "{{reference}}"
        broker: { organizationNumber: "{{broker}}" }
        buyers: [{ identityNumber: "{{buyer}}" }]
        property: "{{property}}"
        flowCapability: "{{flow}}"
    shortcut:
      method: POST
      json: { flowCapability: "{{flow}}" }
    # events:
    #   startAfter: 123456                  # an event id, to pass over a long history
    #   time: "{{date}}T{{time}}"           # how fromeventcreated is written
    #   settlementParameter: settlementuid  # the filter by settlement

  # OUR ASSUMPTION too: JSON pointers to members that the pages describe but do not name.
  pointers:
    contract:
      settlement: /settlementUniqueIdentifier
      brokerReference: /brokerReference
      dataLink: /settlementLink
      pdfLink: /purchaseContractPdfLink
      address: /address
    intentionState: /status
    eventList: /_embedded/events
    event:
      id: /id
      type: /type
      code: /code
      created: /created
      settlement: /settlementuid
      request: /requestUid

  # HTTP calls that make a test broker act. Checks that need a trigger do not apply without it. Put the broker
  # system's address under origins, at the top level.
  # triggers:
  #   answer:
  #     - { method: POST, url: "https://broker.example/test/cases/{{reference}}/answer" }
  #   changeContract:
  #     - { method: PUT, url: "https://broker.example/test/sales/{{property}}", json: { price: "{{unique}}" } }
  #   signContract:
  #     - { method: POST, url: "https://broker.example/test/sales/{{property}}/signed-contract" }
  #   changeFlow:
  #     - { method: PUT, url: "https://broker.example/test/sales/{{property}}", json: { flow: "{{flow}}" } }
