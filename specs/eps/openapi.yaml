openapi: 3.1.0
info:
  title: Ambita EPS, for banks
  version: v1
  description: >-
    Written for this project from Ambita's public guides; it is not Ambita's OpenAPI file. It holds only what those
    guides name. The keys of request bodies, contract entries and the event list are not public, so they are left open
    here and are settings of a target. States, flows and event types are open lists.
security:
  - bearer: []
paths:
  /authentication/v2/token:
    post:
      operationId: createToken
      security: []
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded: { schema: { $ref: "#/components/schemas/Grant" } }
          application/json: { schema: { $ref: "#/components/schemas/Grant" } }
      responses:
        "200":
          description: A bearer token
          content: { application/json: { schema: { $ref: "#/components/schemas/Token" } } }
  /eps/v1/purchasecontractrequests:
    post:
      operationId: createRequest
      requestBody: { $ref: "#/components/requestBodies/Open" }
      responses:
        "201": { $ref: "#/components/responses/ContractRequest" }
        "202": { $ref: "#/components/responses/ContractRequest" }
        "400": { $ref: "#/components/responses/Error" }
  /eps/v1/purchasecontractrequests/{requestUid}:
    get:
      operationId: readRequest
      parameters:
        - { name: requestUid, in: path, required: true, schema: { type: string } }
      responses:
        "200": { $ref: "#/components/responses/ContractRequest" }
  /eps/v1/purchasecontractrequests/{requestUid}/{settlementUid}/intention/:
    post:
      operationId: setIntention
      description: The method is an assumption.
      parameters:
        - { name: requestUid, in: path, required: true, schema: { type: string } }
        - { name: settlementUid, in: path, required: true, schema: { type: string } }
      requestBody: { $ref: "#/components/requestBodies/Open" }
      responses:
        2XX: { description: The bank's flow is set }
        "400": { $ref: "#/components/responses/Error" }
  /eps/v1/bankintentions:
    post:
      operationId: createIntention
      requestBody: { $ref: "#/components/requestBodies/Open" }
      responses:
        "201": { $ref: "#/components/responses/Intention" }
        "202": { $ref: "#/components/responses/Intention" }
        "400": { $ref: "#/components/responses/Error" }
  /eps/v1/bankintentions/{uniqueIdentifier}:
    get:
      operationId: readIntention
      parameters:
        - { name: uniqueIdentifier, in: path, required: true, schema: { type: string } }
      responses:
        "200": { $ref: "#/components/responses/Intention" }
  /eps/v1/events:
    get:
      operationId: listEvents
      parameters:
        - { name: contractevents, in: query, schema: { type: boolean } }
        - { name: fromeventid, in: query, schema: { type: string } }
        - { name: fromeventcreated, in: query, schema: { type: string } }
      responses:
        "200":
          description: At most 500 events
          content: { application/json: { schema: { type: [object, array] } } }
  /eps/v1/ping:
    get:
      operationId: ping
      responses:
        2XX: { description: The service is up }
components:
  securitySchemes:
    bearer: { type: http, scheme: bearer }
  requestBodies:
    Open:
      required: true
      content: { application/json: { schema: { type: object } } }
  responses:
    ContractRequest:
      description: A purchase contract request, with its result if there is one yet
      content: { application/json: { schema: { $ref: "#/components/schemas/ContractRequest" } } }
    Intention:
      description: A bank intention
      content: { application/json: { schema: { $ref: "#/components/schemas/Intention" } } }
    Error:
      description: Invalid input, or no match at an Ambita broker
      content: { application/json: { schema: { $ref: "#/components/schemas/Error" } } }
  schemas:
    Id: { type: [string, integer], minLength: 1 }
    Grant:
      type: object
      required: [grant_type]
      properties:
        grant_type: { type: string }
    Token:
      type: object
      required: [access_token, token_type]
      properties:
        access_token: { type: string, minLength: 1 }
        token_type: { type: string, pattern: "^[Bb][Ee][Aa][Rr][Ee][Rr]$" }
        expires_in: { type: number }
        refresh_token: { type: [string, "null"] }
        scope: { type: [array, string, "null"] }
    ContractRequest:
      type: object
      required: [requestUid, status, existsSettlementsNotReady, contracts]
      properties:
        requestUid: { $ref: "#/components/schemas/Id" }
        status: { type: string, minLength: 1 }
        existsSettlementsNotReady: { type: boolean }
        contracts:
          type: array
          items:
            type: object
            properties:
              signedPurchaseContractLink: { description: There only once a signed contract exists }
    Intention:
      type: object
      required: [uniqueIdentifier, settlementUniqueIdentifier]
      properties:
        uniqueIdentifier: { $ref: "#/components/schemas/Id" }
        settlementUniqueIdentifier: { $ref: "#/components/schemas/Id" }
        flowCapability: { description: "In a 201 the broker's choice, in a 202 the bank's" }
    Event:
      type: object
      properties:
        description: { type: [string, "null"] }
        settlementChanges: { type: [array, "null"] }
    Error:
      type: object
      required: [message]
      properties:
        message: { type: string }
    ErrorAsInExamples:
      type: object
      required: [timestamp, status, error, path]
      properties:
        timestamp: { type: string }
        status: { type: integer }
        error: { type: string }
        exception: { type: string }
        path: { type: string }
        errorCode: { type: [string, "null"] }
