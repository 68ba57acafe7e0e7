openapi: 3.0.3
info:
  title: Transfers
  version: 1.0.0
  description: A small invented API. The openapi sandbox serves it, to show and to prove the openapi suite.
security:
  - token: []
paths:
  /health:
    get:
      operationId: readHealth
      security: []
      responses:
        "204": { description: The server is up }
  /accounts:
    get:
      operationId: listAccounts
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 50 } }
      responses:
        "200":
          description: The customer's accounts
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Account" } }
        "400": { $ref: "#/components/responses/Problem" }
        "401": { $ref: "#/components/responses/Problem" }
  /accounts/{accountId}:
    get:
      operationId: readAccount
      parameters:
        - { name: accountId, in: path, required: true, schema: { type: string } }
      responses:
        "200":
          description: One account
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Account" }
        4XX: { $ref: "#/components/responses/Problem" }
  /payees:
    post:
      operationId: createPayee
      requestBody: { $ref: "#/components/requestBodies/Payee" }
      responses:
        "201":
          description: The new payee
          headers:
            Location: { required: true, schema: { type: string } }
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Payee" }
        4XX: { $ref: "#/components/responses/Problem" }
  /payees/{payeeId}:
    parameters:
      - { name: payeeId, in: path, required: true, schema: { type: string } }
    get:
      operationId: readPayee
      responses:
        "200": { $ref: "#/components/responses/Payee" }
        4XX: { $ref: "#/components/responses/Problem" }
    put:
      operationId: replacePayee
      requestBody: { $ref: "#/components/requestBodies/Payee" }
      responses:
        "200": { $ref: "#/components/responses/Payee" }
        4XX: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deletePayee
      responses:
        "204": { description: The payee is gone }
        4XX: { $ref: "#/components/responses/Problem" }
  /transfers:
    post:
      operationId: createTransfer
      security:
        - { token: [], apiKey: [] }
      parameters:
        - { name: X-Request-ID, in: header, required: true, schema: { type: string, format: uuid } }
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Transfer" }
      responses:
        "201":
          description: The transfer waits for the customer, who approves it at the bank
          content:
            application/json:
              schema:
                type: object
                required: [transferId]
                properties:
                  transferId: { type: string, format: uuid }
                  status: { type: string, enum: [awaitingApproval] }
        4XX: { $ref: "#/components/responses/Problem" }
components:
  securitySchemes:
    token: { type: http, scheme: bearer }
    apiKey: { type: apiKey, in: header, name: X-API-Key }
  requestBodies:
    Payee:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Payee" }
  responses:
    Payee:
      description: The payee
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Payee" }
    Problem:
      description: The request is refused
      content:
        application/problem+json:
          schema:
            type: object
            required: [title]
            properties:
              title: { type: string }
  schemas:
    Iban: { type: string, pattern: "^[A-Z]{2}[0-9]{2}[A-Z0-9]{1,30}$" }
    Money:
      type: object
      required: [amount, currency]
      properties:
        amount: { type: string, pattern: '^[0-9]{1,14}(\.[0-9]{1,3})?$' }
        currency: { type: string, enum: [CHF, EUR] }
    Account:
      type: object
      required: [accountId, iban, balance]
      properties:
        accountId: { type: string }
        iban: { $ref: "#/components/schemas/Iban" }
        balance: { $ref: "#/components/schemas/Money" }
    Payee:
      type: object
      additionalProperties: false
      required: [payeeId, name, iban]
      properties:
        payeeId: { type: string, readOnly: true }
        name: { type: string, minLength: 2, maxLength: 70 }
        iban: { $ref: "#/components/schemas/Iban" }
        trusted: { type: boolean }
    Transfer:
      type: object
      required: [payeeId, money]
      properties:
        payeeId: { type: string }
        money: { $ref: "#/components/schemas/Money" }
        executionDate: { type: string, format: date }
        speed: { type: string, enum: [standard, instant] }
        notes: { type: array, maxItems: 3, items: { type: string, maxLength: 140 } }
