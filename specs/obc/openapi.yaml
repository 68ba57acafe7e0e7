# The payment operations of Mastercard Open Banking Connect, written for this project from Mastercard's published facts.
# The SEPA consent follows its current documentation page. All else is known from the definition of release 1.16.0 only.
openapi: 3.0.3
info: { title: Mastercard Open Banking Connect payments, version: "1" }
servers: [{ url: /openbanking/connect/api }]

x-parts:
  - &string { type: string }
  - &text70 { type: string, minLength: 1, maxLength: 70 }
  - &text140 { type: string, minLength: 1, maxLength: 140 }
  - &text256 { type: string, minLength: 1, maxLength: 256 }
  - &endToEndId { type: string, minLength: 1, maxLength: 18 }
  - &uuid { type: string, pattern: "^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$" }
  - &iban { type: string, pattern: "^[A-Z]{2}[0-9]{2}[a-zA-Z0-9]{1,30}$" }
  - &country { type: string, pattern: "^[A-Z]{2}$" }
  - &date { type: string, format: date }
  - &amount { type: number, minimum: 0, exclusiveMinimum: true }
  - &priority { type: string, enum: [Normal, Urgent] }
  - &health { type: string, enum: [UP, DOWN, DEGRADED] }
  - &status { type: string, enum: [ACCP, ACSC, ACSP, ACTC, ACWC, ACWP, PDNG, RCVD, RJCT, CANC] }
  - &crossBorderStatus { type: string, enum: [ACCP, ACSC, ACSP, ACTC, ACWC, ACWP, PDNG, RCVD, RJCT] }
  - &requestId { type: object, required: [xRequestId], properties: { xRequestId: *uuid } }
  - &merchant { type: object, required: [id, name], properties: { id: *text256, name: *text256 } }
  - &caller { xRequestId: *uuid, aspspId: *uuid, merchant: *merchant }
  - &aboutConsent
    type: object
    required: [xRequestId, aspspId, consentId]
    properties: { <<: *caller, consentId: *text256 }
  - &olderConsentInfo
    type: object
    required: [xRequestId, aspspId, tppRedirectURI]
    properties:
      <<: *caller
      tppRedirectURI: *text256
      flags: { type: array, items: { type: string, enum: [Return.Raw.Consent] } }
  - &address
    type: object
    properties:
      street: *text70
      buildingNumber: *text256
      city: *text256
      postalCode: *text256
      countrySubDivision: *text256
      country: *country
  - &schedule
    type: object
    required: [startDate, frequency]
    properties:
      startDate: *date
      endDate: *date
      frequency: { type: string, enum: [DAIL, WEEK, MNTH, QUTR, SEMI, YEAR] }
  - &ibanAccount { type: object, required: [iban], properties: { iban: *iban } }
  - &identified { type: object, required: [identification], properties: { identification: *text256 } }
  - &foreignAccount
    type: object
    required: [identification, schemeName]
    properties: { identification: *text256, schemeName: { type: string, enum: [IBAN, SortCodeAccountNumber] } }
  - &consentIds { consentId: *string, consentRequestId: *string }
  - &signedConsent
    type: object
    required: [consentId, consentRequestId]
    properties: { <<: *consentIds, signatureStatus: { type: string, enum: [VALID, UNKNOWN, UNSIGNED, NONCOMPLIANT] } }
  - &transfer
    type: object
    required: [paymentId, transactionStatus]
    properties: { paymentId: *string, transactionStatus: *status, statusReasonCode: *string }
  - &error
    description: Error
    content: { application/json: { schema: { $ref: "#/components/schemas/Errors" } } }
  - &errors { "400": *error, "500": *error, "504": *error }

paths:
  /payments/health:
    get:
      operationId: health
      responses:
        "400": *error
        "500": *error
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Health" } } }
  /payments/aspsps:
    post:
      operationId: listBanks
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/BankQuery" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/BankList" } } }
  /payments/consents/raw:
    post:
      operationId: rawConsent
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/RawConsentRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/RawConsent" } } }
  /payments/sepa-credit-transfers/consents:
    post:
      operationId: sepaConsent
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/SepaConsentRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/SepaConsent" } } }
  /payments/sepa-credit-transfers:
    post:
      operationId: sepaRedemption
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/RedemptionRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/SepaRedemption" } } }
  /payments/sepa-credit-transfers/payment-status:
    post:
      operationId: sepaStatus
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/StatusRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
  /payments/domestic-credit-transfers/consents:
    post:
      operationId: domesticConsent
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/DomesticConsentRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Consent" } } }
  /payments/domestic-credit-transfers:
    post:
      operationId: domesticRedemption
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/RedemptionRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/DomesticRedemption" } } }
  /payments/domestic-credit-transfers/payment-status:
    post:
      operationId: domesticStatus
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/StatusRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Status" } } }
  /payments/cross-border-credit-transfers/consents:
    post:
      operationId: crossBorderConsent
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/CrossBorderConsentRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/Consent" } } }
  /payments/cross-border-credit-transfers:
    post:
      operationId: crossBorderRedemption
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/RedemptionRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/CrossBorderRedemption" } } }
  /payments/cross-border-credit-transfers/payment-status:
    post:
      operationId: crossBorderStatus
      requestBody:
        required: true
        content: { application/json: { schema: { $ref: "#/components/schemas/StatusRequest" } } }
      responses:
        <<: *errors
        "200":
          description: OK
          content: { application/json: { schema: { $ref: "#/components/schemas/CrossBorderStatus" } } }

components:
  schemas:
    SepaConsentRequest:
      type: object
      required: [requestInfo, payments]
      properties:
        requestInfo:
          type: object
          required: [xRequestId, aspspId, tppRedirectURI]
          properties:
            <<: *caller
            tppRedirectURI: *text256
            isLivePsuRequest: { type: boolean }
            psuIPAddress: *text256
            psuAgent: *text256
            # Keys have at most 50 characters too, which OpenAPI 3.0 cannot say.
            credentials: { type: object, maxProperties: 20, additionalProperties: { type: string, maxLength: 50 } }
            flags: { type: array, items: { type: string, enum: [Return.Raw.Consent, RETURN_REFUND_ACCOUNT] } }
        payments:
          type: object
          required:
            - endToEndIdentification
            - localInstrument
            - instructionPriority
            - instructedAmount
            - creditorAccount
            - creditorName
            - creditorAddress
          properties:
            endToEndIdentification: *endToEndId
            localInstrument: { type: string, enum: [SEPA, SEPA_INSTANT] }
            instructionPriority: *priority
            categoryPurpose: { type: string, enum: [CASH, CORT, DVPM, INTC, TREA] }
            debtorAccount: *ibanAccount
            debtorAgent: { type: object, required: [bicfi], properties: { bicfi: *text256 } }
            debtorName: *text256
            debtorAddress: *address
            instructedAmount:
              type: object
              required: [currency, amount]
              properties: { currency: { type: string, enum: [EUR] }, amount: *amount }
            creditorAccount: *ibanAccount
            # The page lists members flat, so the place of creditorAgentName is our reading.
            creditorAgent: { type: object, properties: { bicfi: *text256, creditorAgentName: *text256 } }
            creditorName: *text70
            creditorAddress: { <<: *address, required: [country] }
            remittanceInformationUnstructured: *text140
            remittanceInformationStructured: *text256
            remittanceInformationReference: *text256
            requestedExecutionDate: *date
            schedule: *schedule

    DomesticConsentRequest:
      type: object
      required: [requestInfo, payments]
      properties:
        requestInfo: *olderConsentInfo
        payments:
          type: object
          required: [endToEndIdentification, localInstrument, instructedAmount, creditorAccount, creditorName]
          properties:
            endToEndIdentification: *endToEndId
            instructionIdentification: *text256
            localInstrument: { type: string, enum: [UK.FasterPayments, PL.Elixir] }
            instructionPriority: *priority
            debtorAccount: *identified
            debtorAgent: *identified
            instructedAmount:
              type: object
              required: [currency, amount]
              properties: { currency: { type: string, enum: [GBP, PLN] }, amount: *amount }
            creditorAccount:
              type: object
              required: [identification]
              properties:
                identification: *text256
                schemeName: { type: string, enum: [UK.AccountNumber, PL.AccountNumber] }
            creditorAgent:
              type: object
              required: [clearingSystemIdentification, memberIdentification]
              properties:
                clearingSystemIdentification: { type: string, enum: [UK.SortCode] }
                memberIdentification: *text256
            creditorName: *text70
            creditorAddress: { <<: *address, required: [street, buildingNumber, city, postalCode, country] }
            remittanceInformationUnstructured: *text140
            remittanceInformationReference: *text256
            requestedExecutionDate: *date
            schedule: *schedule

    CrossBorderConsentRequest:
      type: object
      required: [requestInfo, payments]
      properties:
        requestInfo: *olderConsentInfo
        payments:
          type: object
          required:
            - endToEndIdentification
            - localInstrument
            - instructionPriority
            - debtorAccount
            - instructedAmount
            - creditorAccount
            - creditorAgent
            - creditorName
          properties:
            endToEndIdentification: *endToEndId
            instructionIdentification: *text256
            localInstrument: { type: string, enum: [Swift] }
            instructionPriority: *priority
            debtorAccount: *foreignAccount
            debtorName: *text256
            debtorAddress: *address
            instructedAmount:
              type: object
              required: [currency, amount]
              properties: { currency: { type: string, pattern: "^[A-Z]{3}$" }, amount: *amount }
            creditorAccount: *foreignAccount
            creditorAgent:
              type: object
              required: [identification, schemeName]
              properties: { identification: *text256, schemeName: { type: string, enum: [BIC] } }
            creditorName: *text256
            creditorAddress: *address
            remittanceInformationUnstructured: *text256
            remittanceInformationReference: *text256
            requestedExecutionDate: *date
            transferCharges: { type: string, enum: [SEN, SHA, BEN] }

    SepaConsent:
      type: object
      required: [originalRequestInfo]
      properties:
        originalRequestInfo: *requestId
        _links: { type: object, required: [scaRedirect], properties: { scaRedirect: { type: string, format: url } } }
        aspspSCAApproach: { type: string, enum: [REDIRECT] }
        consentRequestId: *text256
        additionalData: { type: object, properties: { rawConsent: { type: string, format: byte } } }

    Consent:
      type: object
      required: [originalRequestInfo]
      properties:
        originalRequestInfo: *requestId
        _links: { type: object, properties: { scaRedirect: *string } }
        aspspSCAApproach: { type: string, enum: [REDIRECT] }
        consentRequestId: *string
        additionalData: { type: object, properties: { rawConsent: *string } }

    RedemptionRequest:
      type: object
      required: [requestInfo]
      properties:
        requestInfo:
          type: object
          required: [xRequestId, aspspId, authorization]
          properties: { <<: *caller, authorization: { type: string, minLength: 1, maxLength: 5000 } }

    SepaRedemption:
      type: object
      required: [originalRequestInfo, consent, transfer]
      properties:
        originalRequestInfo: *requestId
        consent: { type: object, required: [consentId, consentRequestId], properties: *consentIds }
        transfer: *transfer

    DomesticRedemption:
      type: object
      required: [originalRequestInfo, consent, transfer]
      properties: { originalRequestInfo: *requestId, consent: *signedConsent, transfer: *transfer }

    CrossBorderRedemption:
      type: object
      required: [originalRequestInfo, consent]
      properties:
        originalRequestInfo: *requestId
        consent: *signedConsent
        transfer:
          type: object
          properties: { paymentId: *string, transactionStatus: *crossBorderStatus, statusReasonCode: *string }

    StatusRequest:
      type: object
      required: [requestInfo, paymentId]
      properties: { requestInfo: *aboutConsent, paymentId: *text256 }

    Status:
      type: object
      required: [originalRequestInfo]
      properties:
        originalRequestInfo: *requestId
        payments:
          type: object
          required: [transactionStatus]
          properties: { transactionStatus: *status, statusReasonCode: *string }

    CrossBorderStatus:
      type: object
      required: [originalRequestInfo]
      properties:
        originalRequestInfo: *requestId
        payments:
          type: object
          required: [transactionStatus]
          properties: { transactionStatus: *crossBorderStatus, statusReasonCode: *string }

    RawConsentRequest: { type: object, required: [requestInfo], properties: { requestInfo: *aboutConsent } }

    RawConsent:
      type: object
      required: [originalRequestInfo]
      properties: { originalRequestInfo: *requestId, rawConsent: *string }

    BankQuery:
      type: object
      required: [requestInfo]
      properties:
        requestInfo: *requestId
        id: *uuid
        name: *text256
        country: *country
        returnAdditionalData: { type: array, items: { type: string, enum: [capabilities, logo] } }

    BankList:
      type: object
      required: [originalRequestInfo]
      properties:
        originalRequestInfo: *requestId
        aspsps:
          type: array
          items:
            type: object
            properties:
              id: *string
              name: *string
              profile: *string
              country: *string
              aspspServices: { type: array, items: { type: string, enum: [AIS, PIS, COF] } }
              capabilities: { type: object, additionalProperties: { type: boolean } }
              logo:
                type: object
                properties:
                  logoUrl: *string
                  fileType: { type: string, enum: [png, jpg, svg] }
                  binaryContent: *string

    Health:
      type: object
      required: [status]
      properties:
        status: *health
        statusMessage: *string
        connectors:
          type: array
          items:
            type: object
            required: [name, status]
            properties: { name: *string, status: *health, statusMessage: *string }

    Errors:
      type: object
      required: [Errors]
      properties:
        Errors:
          type: object
          required: [Error]
          properties:
            Error:
              type: array
              items:
                type: object
                properties:
                  Source: *string
                  ReasonCode: *string
                  Description: *string
                  Details: *string
                  Recoverable: { type: boolean }
