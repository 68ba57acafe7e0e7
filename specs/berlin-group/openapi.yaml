# Written from the tables of the Implementation Guidelines (IG) 1.3.8 and their errata; section numbers are that edition's.
# versions.yaml holds what differs in other editions. docs/contracts.md says where and why this file departs from the
# official one. `x-codes` lists the known values of a code list that banks may extend.
openapi: 3.0.3
info:
  title: Berlin Group NextGenPSD2
  version: 1.3.x
security: [{}, { BearerAuthOAuth: [] }]

components:
  securitySchemes:
    BearerAuthOAuth: { type: http, scheme: bearer }

  schemas:
    # Basic types (IG 14.34). A date-time may lack its zone.
    text: &text { type: string }
    max35Text: &max35 { type: string, maxLength: 35 }
    max70Text: &max70 { type: string, maxLength: 70 }
    max140Text: &max140 { type: string, maxLength: 140 }
    flag: &flag { type: boolean }
    isoDate: &date { type: string, format: date }
    isoDateTime: &dateTime { type: string, format: date-time }
    uuid: &uuid { type: string, format: uuid }
    iban: &iban { type: string, pattern: "^[A-Z]{2}[0-9]{2}[a-zA-Z0-9]{1,30}$" }
    bban: &bban { type: string, pattern: "^[a-zA-Z0-9]{1,30}$" }
    bicfi: &bic { type: string, pattern: "^[A-Z]{6}[A-Z2-9][A-NP-Z0-9]([A-Z0-9]{3})?$" }
    currencyCode: &currency { type: string, pattern: "^[A-Z]{3}$" }
    countryCode: &country { type: string, pattern: "^[A-Z]{2}$" }
    purposeCode: &purpose { type: string, pattern: "^[A-Z0-9]{4}$" }
    psuMessageText: &psuMessage { type: string, maxLength: 500 }
    tppMessageText: &messageText { type: string, maxLength: 500 }
    amountValue: &amountValue { type: string, pattern: '^-?[0-9]{1,14}(\.[0-9]{1,3})?$' }

    # Code lists
    transactionStatus: &transactionStatus
      type: string
      enum: [RCVD, PDNG, PATC, PART, ACTC, ACWC, ACWP, ACCP, ACFC, ACSP, ACSC, ACCC, RJCT, CANC]
    transactionStatus_SBS: &basketStatus { type: string, enum: [RCVD, PATC, ACTC, ACSC, RJCT, CANC] }
    consentStatus: &consentStatus
      type: string
      minLength: 1
      x-codes: [received, partiallyAuthorised, valid, rejected, expired, revokedByPsu, terminatedByTpp]
    scaStatus: &scaStatus
      type: string
      enum:
        [
          received,
          psuIdentified,
          psuAuthenticated,
          scaMethodSelected,
          started,
          unconfirmed,
          finalised,
          failed,
          exempted,
        ]
    authenticationType: &authenticationType
      type: string
      minLength: 1
      x-codes: [SMS_OTP, CHIP_OTP, PHOTO_OTP, PUSH_OTP, SMTP_OTP]
    balanceType: &balanceType
      type: string
      enum: [openingBooked, interimBooked, closingBooked, interimAvailable, forwardAvailable, expected, nonInvoiced]
    frequencyCode: &frequency
      type: string
      enum: [Daily, Weekly, EveryTwoWeeks, Monthly, MonthlyVariable, EveryTwoMonths, Quarterly, SemiAnnual, Annual]
    bookingStatus: &bookingStatus { type: string, enum: [booked, pending, both, information, all] }

    # Shared structures (IG 14.2 to 14.10, 14.18)
    amount: &amount
      type: object
      required: [currency, amount]
      properties: { currency: *currency, amount: *amountValue }
    address: &address
      type: object
      required: [country]
      properties: { streetName: *max70, buildingNumber: *text, townName: *text, postCode: *text, country: *country }
    accountReference: &account
      type: object
      anyOf:
        [
          required: [iban],
          required: [bban],
          required: [pan],
          required: [maskedPan],
          required: [msisdn],
          required: [other],
        ]
      properties:
        iban: *iban
        bban: *bban
        pan: *max35
        maskedPan: *max35
        msisdn: *max35
        other:
          type: object
          required: [identification]
          properties: { identification: *max35, schemeNameCode: *max35, schemeNameProprietary: *max35, issuer: *max35 }
        currency: *currency
        cashAccountType: *text
    remittanceInformationStructured: &remittance
      type: object
      required: [reference]
      properties: { reference: *max35, referenceType: *max35, referenceIssuer: *max35 }
    hrefType: &link { type: object, required: [href], properties: { href: *text } }
    _linksAll: &links { type: object, additionalProperties: *link }
    authenticationObject: &scaMethod
      type: object
      required: [authenticationType, authenticationMethodId, name]
      properties:
        authenticationType: *authenticationType
        authenticationVersion: *text
        authenticationMethodId: *max35
        name: *text
        explanation: *text
    challengeData: &challenge
      type: object
      properties:
        image: { type: string, format: byte }
        data: &texts { type: array, items: *text }
        imageLink: *text
        otpMaxLength: { type: integer }
        otpFormat: { type: string, enum: [characters, integer] }
        additionalInformation: *text
    accountOwners: &owners
      type: array
      items: { type: object, required: [name], properties: { name: *max70, role: *max35 } }

    # Errors (IG 4.13). Which code goes with which status is more than a schema can say.
    tppMessages: &messages
      type: array
      items:
        type: object
        required: [category, code]
        properties: { category: { type: string, enum: [ERROR, WARNING] }, code: *text, path: *text, text: *messageText }
    tppMessagesError: &tppMessagesError
      type: object
      properties: { tppMessages: *messages, _links: *links }
    problemError: &problemError
      type: object
      required: [type, code]
      properties:
        type: { type: string, format: uri-reference, maxLength: 70 }
        <<: &problem { code: *text, title: *max70, detail: *messageText }
        additionalErrors: { type: array, items: { type: object, required: [code], properties: *problem } }
        _links: *links

    # Authorisation (IG 7)
    updatePsuAuthentication: &password
      type: object
      required: [psuData]
      properties:
        psuData:
          type: object
          minProperties: 1
          properties:
            { password: *text, encryptedPassword: *text, additionalPassword: *text, additionalEncryptedPassword: *text }
    selectPsuAuthenticationMethod: &methodChoice
      type: object
      required: [authenticationMethodId]
      properties: { authenticationMethodId: *max35 }
    transactionAuthorisation: &otp
      type: object
      required: [scaAuthenticationData]
      properties: { scaAuthenticationData: *text }
    authorisationConfirmation: &confirmation
      type: object
      required: [confirmationCode]
      properties: { confirmationCode: *text }
    emptyBody: &empty { type: object, maxProperties: 0 }
    startScaprocessResponse: &authorisationStarted
      type: object
      required: [scaStatus, authorisationId, _links]
      properties: &authorisation
        <<:
          - &nextStep
            scaMethods: { type: array, items: *scaMethod }
            chosenScaMethod: *scaMethod
            challengeData: *challenge
            _links: *links
            psuMessage: *psuMessage
            tppMessages: *messages
          - &fees
            transactionFees: *amount
            currencyConversionFee: *amount
            currencyConversionFees: *amount
            estimatedTotalAmount: *amount
            estimatedInterbankSettlementAmount: *amount
        scaStatus: *scaStatus
        authorisationId: *text
        psuName: *max140
        trustedBeneficiaryFlag: *flag
    updatePsuIdenticationResponse:
      &identified { type: object, required: [scaStatus, _links], properties: *authorisation }
    updatePsuAuthenticationResponse: &authenticated { type: object, required: [scaStatus], properties: *authorisation }
    selectPsuAuthenticationMethodResponse:
      &methodChosen { type: object, required: [scaStatus], properties: *authorisation }
    scaStatusResponse: &scaStatusResponse { type: object, required: [scaStatus], properties: *authorisation }
    authorisationConfirmationResponse: &confirmed
      type: object
      required: [scaStatus, _links]
      properties:
        <<: *authorisation
        scaStatus: { type: string, enum: [finalised, failed] }
        psuMessage: { type: string, maxLength: 512 }
    authorisations:
      &authorisationList { type: object, required: [authorisationIds], properties: { authorisationIds: *texts } }
    cancellationAuthorisations: &cancellationList
      anyOf: [*authorisationList]

    # Payments (IG 5, 11). A request's schema holds the core members, which every bank has to accept.
    paymentInitiationBulkElement_json: &bulkEntry
      type: object
      required: [instructedAmount, creditorAccount, creditorName]
      properties: &transfer
        endToEndIdentification: *max35
        instructedAmount: *amount
        creditorAccount: *account
        creditorAgent: *bic
        creditorName: *max70
        creditorAddress: *address
        remittanceInformationUnstructured: *max140
    paymentExtensions:
      type: object
      properties: &extensions
        instructionIdentification: *max35
        debtorName: *max70
        debtorId: *max35
        ultimateDebtor: *max70
        currencyOfTransfer: *currency
        exchangeRateInformation:
          type: object
          properties:
            unitCurrency: *text
            exchangeRate: *text
            contractIdentification: *text
            rateType: { type: string, enum: [SPOT, SALE, AGRD] }
        creditorAgentName: *max140
        creditorId: *max35
        creditorNameAndAddress: *max140
        ultimateCreditor: *max70
        purposeCode: *purpose
        chargeBearer: { type: string, enum: [DEBT, CRED, SHAR, SLEV] }
        serviceLevel: *text
        remittanceInformationUnstructuredArray: &remittanceLines { type: array, items: *max140 }
        remittanceInformationStructured: &eitherRemittance { anyOf: [*remittance, *max140] }
        remittanceInformationStructuredArray: &remittances { type: array, items: *remittance }
        requestedExecutionDate: *date
        requestedExecutionTime: *dateTime
    paymentInitiation_json: &singlePayment
      type: object
      required: [debtorAccount, instructedAmount, creditorAccount, creditorName]
      properties: { debtorAccount: *account, <<: *transfer }
    periodicPaymentInitiation_xml-Part2-standingorderType_json: &standingOrder
      type: object
      required: [startDate, frequency]
      properties: &schedule
        startDate: *date
        endDate: *date
        frequency: *frequency
        executionRule: { type: string, enum: [following, preceding] }
        dayOfExecution: { type: string, pattern: "^(0?[1-9]|[12][0-9]|3[01])$" }
        monthsOfExecution: { type: array, maxItems: 11, items: { type: string, pattern: "^(0?[1-9]|1[0-2])$" } }
    periodicPaymentInitiation_json: &periodicPayment
      type: object
      required: [debtorAccount, instructedAmount, creditorAccount, creditorName, startDate, frequency]
      properties: { debtorAccount: *account, <<: [*transfer, *schedule] }
    bulkPaymentInitiation_json: &bulkPayment
      type: object
      required: [debtorAccount, payments]
      properties: &bulk
        debtorAccount: *account
        batchBookingPreferred: *flag
        requestedExecutionDate: *date
        requestedExecutionTime: *dateTime
        payments: { type: array, items: *bulkEntry }
    periodicPaymentInitiationMultipartBody: &multipartPayment
      type: object
      properties: { xml_sct: *text, json_standingorderType: *standingOrder }
    paymentInitationRequestResponse-201: &paymentCreated
      type: object
      required: [transactionStatus, paymentId, _links]
      properties:
        {
          transactionStatus: *transactionStatus,
          paymentId: *text,
          transactionFeeIndicator: *flag,
          <<: [*fees, *nextStep],
        }
    paymentInitiationWithStatusResponse: &singlePaymentRead
      type: object
      required: [instructedAmount, creditorAccount, creditorName]
      # A bank may let the PSU choose the debtor account during SCA, so it is due only once the payment is accepted.
      anyOf: &debtorOnceAccepted
        - required: [debtorAccount]
        - not:
            required: [transactionStatus]
            properties: { transactionStatus: { enum: [ACTC, ACWC, ACWP, ACCP, ACFC, ACSP, ACSC, ACCC] } }
      properties: &paymentRead
        <<: [*transfer, *extensions]
        debtorAccount: *account
        transactionStatus: *transactionStatus
        tppMessages: *messages
        _links: *links
    periodicPaymentInitiationWithStatusResponse: &periodicPaymentRead
      type: object
      required: [instructedAmount, creditorAccount, creditorName, startDate, frequency]
      anyOf: *debtorOnceAccepted
      properties: { <<: [*paymentRead, *schedule] }
    bulkPaymentInitiationWithStatusResponse: &bulkPaymentRead
      type: object
      required: [payments]
      anyOf: *debtorOnceAccepted
      properties:
        <<: *bulk
        payments: { type: array, items: { <<: *bulkEntry, properties: { <<: [*transfer, *extensions] } } }
        paymentInformationId: *max35
        acceptorTransactionDateTime: *dateTime
        transactionStatus: *transactionStatus
        tppMessages: *messages
        _links: *links
    paymentInitiationStatusResponse-200_json: &paymentStatus
      type: object
      required: [transactionStatus]
      properties:
        transactionStatus: *transactionStatus
        fundsAvailable: *flag
        ownerNames: *owners
        psuName: *max140
        psuMessage: *psuMessage
        tppMessages: *messages
        _links: *links
    paymentInitiationCancelResponse-202: &cancellationPending
      type: object
      required: [transactionStatus]
      properties: { transactionStatus: *transactionStatus, <<: *nextStep }

    # Consents (IG 6.3, 14.16)
    accountAccess: &requestedAccess
      type: object
      anyOf:
        - required: [accounts]
        - required: [balances]
        - required: [transactions]
        - required: [availableAccounts]
        - required: [availableAccountsWithBalance]
        - required: [allPsd2]
      properties: &access
        accounts: &accounts { type: array, items: *account }
        balances: *accounts
        transactions: *accounts
        additionalInformation: { type: object, properties: { ownerName: *accounts, trustedBeneficiaries: *accounts } }
        availableAccounts: &allAccounts { type: string, enum: [allAccounts, allAccountsWithOwnerName] }
        availableAccountsWithBalance: *allAccounts
        allPsd2: *allAccounts
        restrictedTo: *texts
    consents: &consent
      type: object
      required: [access, recurringIndicator, validUntil, frequencyPerDay, combinedServiceIndicator]
      properties:
        access: *requestedAccess
        <<:
          &consentTerms { recurringIndicator: *flag, validUntil: *date, frequencyPerDay: { type: integer, minimum: 1 } }
        combinedServiceIndicator: *flag
    consentsResponse-201: &consentCreated
      type: object
      required: [consentStatus, consentId, _links]
      properties: { consentStatus: *consentStatus, consentId: *text, <<: *nextStep }
    consentStatusResponse-200: &consentStatusResponse
      type: object
      required: [consentStatus]
      properties: { consentStatus: *consentStatus, psuMessage: *psuMessage }
    consentInformationResponse-200_json: &consentRead
      type: object
      required: [access, recurringIndicator, validUntil, frequencyPerDay, lastActionDate, consentStatus]
      properties:
        access: { type: object, properties: *access }
        <<: *consentTerms
        lastActionDate: *date
        consentStatus: *consentStatus
        _links: *links

    # Accounts and transactions (IG 6.5, 6.6, 14.19 to 14.29)
    balance: &balance
      type: object
      required: [balanceAmount, balanceType]
      properties:
        balanceAmount: *amount
        balanceType: *balanceType
        creditLimitIncluded: *flag
        lastChangeDateTime: *dateTime
        referenceDate: *date
        lastCommittedTransaction: *max35
    accountDetails: &accountDetails
      type: object
      required: [currency]
      properties:
        <<: &anyAccount
          resourceId: *text
          currency: *currency
          ownerName: *max140
          name: { type: string, maxLength: 70 }
          displayName: *max70
          product: *max35
          status: { type: string, enum: [enabled, deleted, blocked] }
          usage: { type: string, enum: [PRIV, ORGA] }
          balances: &balances { type: array, items: *balance }
          _links: *links
        iban: *iban
        bban: *bban
        msisdn: *max35
        bic: *bic
        cashAccountType: *text
        linkedAccounts: *max70
        details: { type: string, maxLength: 500 }
        ownerNames: *owners
        psuName: *max140
    cardAccountDetails: &cardAccountDetails
      type: object
      required: [maskedPan, currency]
      properties:
        <<: *anyAccount
        maskedPan: *max35
        debitAccounting: *flag
        creditLimit: *amount
        details: { type: string, maxLength: 1000 }
    reportExchangeRateList: &exchangeRates
      type: array
      items:
        type: object
        required: [sourceCurrency, exchangeRate, unitCurrency, targetCurrency, quotationDate]
        properties:
          sourceCurrency: *currency
          exchangeRate: *text
          unitCurrency: *currency
          targetCurrency: *currency
          quotationDate: *date
          contractIdentification: *text
    EntryDetailsElement: &entryDetails
      type: object
      required: [transactionAmount]
      properties: &entry
        endToEndId: *max35
        mandateId: *max35
        checkId: *max35
        creditorId: *max35
        transactionAmount: *amount
        currencyExchange: *exchangeRates
        creditorName: *max70
        creditorAccount: *account
        creditorAgent: *bic
        ultimateCreditor: *max70
        debtorName: *max70
        debtorAccount: *account
        debtorAgent: *bic
        ultimateDebtor: *max70
        remittanceInformationUnstructured: *max140
        remittanceInformationUnstructuredArray: *remittanceLines
        remittanceInformationStructured: *eitherRemittance
        remittanceInformationStructuredArray: *remittances
        purposeCode: *purpose
    standingOrderDetails: &standingOrderDetails
      type: object
      required: [startDate, frequency]
      properties: { <<: *schedule, withinAMonthFlag: *flag, multiplicator: { type: integer }, limitAmount: *amount }
    transactions: &transaction
      type: object
      required: [transactionAmount]
      properties:
        <<: *entry
        transactionId: *text
        entryReference: *max35
        batchIndicator: *flag
        batchNumberOfTransactions: { type: integer }
        bookingDate: *date
        valueDate: *date
        remittanceInformationStructured:
          type: string
          maxLength: 140
          x-note: { type: "in every version; objects belong in remittanceInformationStructuredArray" }
        entryDetails: { type: array, items: *entryDetails }
        additionalInformation: { type: string, maxLength: 500 }
        additionalInformationStructured:
          type: object
          required: [standingOrderDetails]
          properties: { standingOrderDetails: *standingOrderDetails }
        bankTransactionCode: *text
        proprietaryBankTransactionCode: *max35
        balanceAfterTransaction: *balance
        _links: *links
    cardTransaction: &cardTransaction
      type: object
      required: [transactionAmount]
      properties:
        cardTransactionId: *max35
        terminalId: *max35
        transactionDate: *date
        acceptorTransactionDateTime: *dateTime
        bookingDate: *date
        valueDate: *date
        transactionAmount: *amount
        grandTotalAmount: *amount
        currencyExchange: *exchangeRates
        originalAmount: *amount
        markupFee: *amount
        markupFeePercentage: *text
        cardAcceptorId: *max35
        cardAcceptorAddress: *address
        cardAcceptorPhone: { type: string, pattern: '^\+[0-9]{1,3}-[0-9()+-]{1,30}$' }
        merchantCategoryCode: { type: string, minLength: 4, maxLength: 4 }
        maskedPAN: *max35
        transactionDetails: { type: string, maxLength: 1000 }
        invoiced: *flag
        proprietaryBankTransactionCode: *max35
    accountReport: &accountReport
      type: object
      required: [_links]
      properties:
        booked: &transactionList { type: array, items: *transaction }
        pending: *transactionList
        information: *transactionList
        _links: { <<: *links, required: [account] }
    cardAccountReport: &cardAccountReport
      type: object
      required: [booked, _links]
      properties:
        booked: &cardTransactionList { type: array, items: *cardTransaction }
        pending: *cardTransactionList
        _links: { <<: *links, anyOf: [required: [cardAccount], required: [card]] }
    accountList: &accountList
      type: object
      required: [accounts]
      properties: { accounts: { type: array, items: *accountDetails } }
    accountDetailsResponse: &accountRead { type: object, required: [account], properties: { account: *accountDetails } }
    readAccountBalanceResponse-200: &balancesRead
      type: object
      required: [balances]
      properties: { account: *account, balances: *balances }
    transactionsResponse-200_json: &transactionsRead
      type: object
      properties: { account: *account, transactions: *accountReport, balances: *balances, _links: *links }
    transactionDetailsResponse: &transactionRead
      type: object
      properties:
        # The guidelines have one level and the official file two; banks follow either.
        transactionsDetails:
          anyOf:
            - *transaction
            - { type: object, required: [transactionDetails], properties: { transactionDetails: *transaction } }
    cardAccountList: &cardAccountList
      type: object
      required: [cardAccounts]
      properties: { cardAccounts: { type: array, items: *cardAccountDetails } }
    cardAccountDetailsResponse: &cardAccountRead
      type: object
      required: [cardAccount]
      properties: { cardAccount: *cardAccountDetails }
    readCardAccountBalanceResponse-200: &cardBalancesRead
      type: object
      required: [balances]
      properties: &cardBalances { cardAccount: *account, debitAccounting: *flag, balances: *balances }
    cardAccountsTransactionsResponse200: &cardTransactionsRead
      type: object
      properties: { <<: *cardBalances, cardTransactions: *cardAccountReport, _links: *links }
    trustedBeneficiaries: &beneficiaries
      type: object
      required: [trustedBeneficiaries]
      properties:
        trustedBeneficiaries:
          type: array
          items:
            type: object
            required: [trustedBeneficiaryId, creditorAccount, creditorName]
            properties:
              trustedBeneficiaryId: *uuid
              debtorAccount: *account
              creditorAccount: *account
              creditorAgent: *bic
              creditorName: *max70
              creditorAlias: *max70
              creditorId: *max35
              creditorAddress: *address

    # Signing baskets (IG 8)
    signingBasket: &basket
      type: object
      anyOf: [required: [paymentIds], required: [consentIds]]
      properties: { paymentIds: &ids { type: array, minItems: 1, items: *text }, consentIds: *ids }
    signingBasketResponse-201: &basketCreated
      type: object
      required: [transactionStatus, basketId, _links]
      properties: { transactionStatus: *basketStatus, basketId: *text, <<: *nextStep }
    signingBasketResponse-200: &basketRead
      type: object
      required: [transactionStatus]
      properties: { transactionStatus: *basketStatus, payments: *texts, consents: *texts, _links: *links }
    signingBasketStatusResponse-200: &basketStatusResponse
      type: object
      required: [transactionStatus]
      properties: { transactionStatus: *basketStatus }

    # Confirmation of funds (IG 10) and its consent (Extended Service, Confirmation of Funds Consent 2.0)
    confirmationOfFunds: &fundsCheck
      type: object
      required: [account, instructedAmount]
      properties: { account: *account, instructedAmount: *amount, cardNumber: *max35, payee: *max70 }
    confirmationOfFundsResponse:
      &fundsAnswer { type: object, required: [fundsAvailable], properties: { fundsAvailable: *flag } }
    consentsConfirmationOfFunds: &fundsConsent
      type: object
      required: [account]
      properties: &fundsConsentTerms
        account: *account
        cardNumber: *max35
        cardExpiryDate: *date
        cardInformation: *max140
        registrationInformation: *max140
    ConsentConfirmationOfFundsContentResponse: &fundsConsentRead
      type: object
      required: [account, consentStatus]
      properties: { <<: *fundsConsentTerms, consentStatus: *consentStatus }

  parameters:
    payment-service: &service
      name: payment-service
      in: path
      required: true
      schema: { type: string, enum: [payments, bulk-payments, periodic-payments] }
    payment-product: &product
      name: payment-product
      in: path
      required: true
      schema:
        type: string
        x-codes:
          - sepa-credit-transfers
          - instant-sepa-credit-transfers
          - target-2-payments
          - cross-border-credit-transfers
          - pain.001-sepa-credit-transfers
          - pain.001-instant-sepa-credit-transfers
          - pain.001-target-2-payments
          - pain.001-cross-border-credit-transfers
    paymentId: &paymentId { name: paymentId, in: path, required: true, schema: *text }
    consentId: &consentId { name: consentId, in: path, required: true, schema: *text }
    basketId: &basketId { name: basketId, in: path, required: true, schema: *text }
    authorisationId: &authorisationId { name: authorisationId, in: path, required: true, schema: *text }
    account-id: &accountId { name: account-id, in: path, required: true, schema: *text }
    transactionId: &transactionId { name: transactionId, in: path, required: true, schema: *text }
    withBalance: &withBalance { name: withBalance, in: query, schema: *flag }
    dateFrom: &dateFrom { name: dateFrom, in: query, schema: *date }
    dateTo: &dateTo { name: dateTo, in: query, schema: *date }
    entryReferenceFrom: &entryReferenceFrom { name: entryReferenceFrom, in: query, schema: *text }
    deltaList: &deltaList { name: deltaList, in: query, schema: *flag }
    PSU-IP-Address: &ip
      name: PSU-IP-Address
      in: header
      schema: { type: string, anyOf: [format: ipv4, format: ipv6] }
    PSU-IP-Address_mandatory: &mandatoryIp { <<: *ip, required: true }
    PSU-IP-Address_consent: &consentIp { <<: *ip, required: true }
    PSU-ID: &psuId { name: PSU-ID, in: header, schema: *text }
    PSU-ID-Type: &psuIdType { name: PSU-ID-Type, in: header, schema: *text }
    PSU-Corporate-ID: &corporateId { name: PSU-Corporate-ID, in: header, schema: *text }
    PSU-Corporate-ID-Type: &corporateIdType { name: PSU-Corporate-ID-Type, in: header, schema: *text }
    Consent-ID: &session { name: Consent-ID, in: header, schema: *text }
    Consent-ID_mandatory: &consentHeader { <<: *session, required: true }
    TPP-Redirect-Preferred: &redirect { name: TPP-Redirect-Preferred, in: header, schema: *flag }
    TPP-Decoupled-Preferred: &decoupled { name: TPP-Decoupled-Preferred, in: header, schema: *flag }
    TPP-Explicit-Authorisation-Preferred:
      &explicit { name: TPP-Explicit-Authorisation-Preferred, in: header, schema: *flag }
    TPP-Rejection-NoFunds-Preferred: &noFunds { name: TPP-Rejection-NoFunds-Preferred, in: header, schema: *flag }
    TPP-Redirect-URI: &okUri { name: TPP-Redirect-URI, in: header, schema: &uri { type: string, format: uri } }
    TPP-Nok-Redirect-URI: &nokUri { name: TPP-Nok-Redirect-URI, in: header, schema: *uri }
    TPP-Notification-URI: &notify { name: TPP-Notification-URI, in: header, schema: *text }
    TPP-Notification-Content-Preferred:
      &notifyOf { name: TPP-Notification-Content-Preferred, in: header, schema: *text }
    TPP-Brand-Logging-Information: &brand { name: TPP-Brand-Logging-Information, in: header, schema: *text }

  headers:
    X-Request-ID: &requestId { required: true, schema: *uuid }
    ASPSP-SCA-Approach: &approach { schema: { type: string, enum: [EMBEDDED, DECOUPLED, REDIRECT] } }

  responses:
    ok: &ok { description: Done, headers: { X-Request-ID: *requestId } }
    authorising:
      &authorising { description: Done, headers: { X-Request-ID: *requestId, ASPSP-SCA-Approach: *approach } }
    created: &created
      description: Created
      headers:
        X-Request-ID: *requestId
        Location: { required: true, schema: { type: string, format: uri-reference } }
        ASPSP-SCA-Approach: *approach
        ASPSP-Notification-Support: { schema: *flag }
        ASPSP-Notification-Content: { schema: *text }
    refused: &refused
      description: Refused, with or without a body
      headers: { X-Request-ID: { schema: *text } }
      content: { application/json: { schema: *tppMessagesError }, application/problem+json: { schema: *problemError } }
    failed: &failed { description: A status that has no message code }

x-shared:
  everyCall: &everyCall
    - { name: X-Request-ID, in: header, required: true, schema: *uuid }
    - { name: Digest, in: header, schema: *text }
    - { name: Signature, in: header, schema: *text }
    - { name: TPP-Signature-Certificate, in: header, schema: { type: string, format: byte } }
    - *ip
    - { name: PSU-IP-Port, in: header, schema: *text }
    - { name: PSU-Accept, in: header, schema: *text }
    - { name: PSU-Accept-Charset, in: header, schema: *text }
    - { name: PSU-Accept-Encoding, in: header, schema: *text }
    - { name: PSU-Accept-Language, in: header, schema: *text }
    - { name: PSU-User-Agent, in: header, schema: *text }
    - { name: PSU-Http-Method, in: header, schema: { type: string, enum: [GET, POST, PUT, PATCH, DELETE] } }
    - { name: PSU-Device-ID, in: header, schema: *uuid }
    - name: PSU-Geo-Location
      in: header
      schema: { type: string, pattern: '^GEO:-?[0-9]{1,2}(\.[0-9]+)?;-?[0-9]{1,3}(\.[0-9]+)?$' }
  errors: &errors
    <<: { "400": *refused, "401": *refused, "403": *refused, "404": *refused, "405": *refused, "406": *refused }
    "409": *refused
    "429": *refused
    "408": *failed
    "415": *failed
    "500": *failed
    "503": *failed
  deleted: &deleted { <<: *errors, "204": *ok }
  start: &start
    requestBody: { content: { application/json: { schema: { oneOf: [*empty, *password, *methodChoice, *otp] } } } }
    responses:
      <<: *errors
      "201": { <<: *authorising, content: { application/json: { schema: *authorisationStarted } } }
  list: &list
    responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *authorisationList } } } }
  read: &read
    responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *scaStatusResponse } } } }
  update: &update
    requestBody:
      content: { application/json: { schema: { oneOf: [*empty, *password, *methodChoice, *otp, *confirmation] } } }
    responses:
      <<: *errors
      "200":
        <<: *authorising
        content:
          application/json:
            schema: { anyOf: [*identified, *authenticated, *methodChosen, *scaStatusResponse, *confirmed] }

paths:
  /v1/{payment-service}/{payment-product}:
    parameters: *everyCall
    post:
      operationId: initiatePayment
      tags: [payments]
      parameters:
        [
          *service,
          *product,
          *mandatoryIp,
          *session,
          *psuId,
          *psuIdType,
          *corporateId,
          *corporateIdType,
          *redirect,
          *okUri,
          *nokUri,
          *decoupled,
          *explicit,
          *noFunds,
          *brand,
          *notify,
          *notifyOf,
        ]
      requestBody:
        required: true
        content:
          application/json: { schema: { anyOf: [*singlePayment, *periodicPayment, *bulkPayment] } }
          application/xml: { schema: *text }
          multipart/form-data: { schema: *multipartPayment }
      responses: { <<: *errors, "201": { <<: *created, content: { application/json: { schema: *paymentCreated } } } }
  /v1/{payment-service}/{payment-product}/{paymentId}:
    parameters: *everyCall
    get:
      operationId: getPaymentInformation
      tags: [payments]
      parameters: [*service, *product, *paymentId]
      responses:
        <<: *errors
        "200":
          <<: *ok
          content:
            application/json: { schema: { anyOf: [*singlePaymentRead, *periodicPaymentRead, *bulkPaymentRead] } }
            application/xml: { schema: *text }
            multipart/form-data: { schema: *multipartPayment }
    delete:
      operationId: cancelPayment
      tags: [payments]
      parameters: [*service, *product, *paymentId, *redirect, *okUri, *nokUri, *decoupled, *explicit]
      responses: { <<: *deleted, "202": { <<: *ok, content: { application/json: { schema: *cancellationPending } } } }
  /v1/{payment-service}/{payment-product}/{paymentId}/status:
    parameters: *everyCall
    get:
      operationId: getPaymentInitiationStatus
      tags: [payments]
      parameters: [*service, *product, *paymentId]
      responses:
        <<: *errors
        "200":
          { <<: *ok, content: { application/json: { schema: *paymentStatus }, application/xml: { schema: *text } } }
  /v1/{payment-service}/{payment-product}/{paymentId}/authorisations:
    parameters: *everyCall
    post:
      <<: *start
      operationId: startPaymentAuthorisation
      tags: [payments]
      parameters:
        [
          *service,
          *product,
          *paymentId,
          *psuId,
          *psuIdType,
          *corporateId,
          *corporateIdType,
          *redirect,
          *okUri,
          *nokUri,
          *notify,
          *notifyOf,
        ]
    get:
      <<: *list
      operationId: getPaymentInitiationAuthorisation
      tags: [payments]
      parameters: [*service, *product, *paymentId]
  /v1/{payment-service}/{payment-product}/{paymentId}/authorisations/{authorisationId}:
    parameters: *everyCall
    get:
      <<: *read
      operationId: getPaymentInitiationScaStatus
      tags: [payments]
      parameters: [*service, *product, *paymentId, *authorisationId]
    put:
      <<: *update
      operationId: updatePaymentPsuData
      tags: [payments]
      parameters: [*service, *product, *paymentId, *authorisationId, *psuId, *psuIdType, *corporateId, *corporateIdType]
  /v1/{payment-service}/{payment-product}/{paymentId}/cancellation-authorisations:
    parameters: *everyCall
    post:
      <<: *start
      operationId: startPaymentInitiationCancellationAuthorisation
      tags: [payments]
      parameters:
        [
          *service,
          *product,
          *paymentId,
          *psuId,
          *psuIdType,
          *corporateId,
          *corporateIdType,
          *redirect,
          *okUri,
          *nokUri,
          *notify,
          *notifyOf,
        ]
    get:
      operationId: getPaymentInitiationCancellationAuthorisationInformation
      tags: [payments]
      parameters: [*service, *product, *paymentId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *cancellationList } } } }
  /v1/{payment-service}/{payment-product}/{paymentId}/cancellation-authorisations/{authorisationId}:
    parameters: *everyCall
    get:
      <<: *read
      operationId: getPaymentCancellationScaStatus
      tags: [payments]
      parameters: [*service, *product, *paymentId, *authorisationId]
    put:
      <<: *update
      operationId: updatePaymentCancellationPsuData
      tags: [payments]
      parameters: [*service, *product, *paymentId, *authorisationId, *psuId, *psuIdType, *corporateId, *corporateIdType]

  /v1/consents:
    parameters: *everyCall
    post:
      operationId: createConsent
      tags: [consents]
      parameters:
        [
          *consentIp,
          *psuId,
          *psuIdType,
          *corporateId,
          *corporateIdType,
          *redirect,
          *okUri,
          *nokUri,
          *decoupled,
          *explicit,
          *brand,
          *notify,
          *notifyOf,
        ]
      requestBody: { required: true, content: { application/json: { schema: *consent } } }
      responses: { <<: *errors, "201": { <<: *created, content: { application/json: { schema: *consentCreated } } } }
  /v1/consents/{consentId}:
    parameters: *everyCall
    get:
      operationId: getConsentInformation
      tags: [consents]
      parameters: [*consentId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *consentRead } } } }
    delete:
      operationId: deleteConsent
      tags: [consents]
      parameters: [*consentId]
      responses: *deleted
  /v1/consents/{consentId}/status:
    parameters: *everyCall
    get:
      operationId: getConsentStatus
      tags: [consents]
      parameters: [*consentId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *consentStatusResponse } } } }
  /v1/consents/{consentId}/authorisations:
    parameters: *everyCall
    post:
      <<: *start
      operationId: startConsentAuthorisation
      tags: [consents]
      parameters:
        [*consentId, *psuId, *psuIdType, *corporateId, *corporateIdType, *redirect, *okUri, *nokUri, *notify, *notifyOf]
    get:
      <<: *list
      operationId: getConsentAuthorisation
      tags: [consents]
      parameters: [*consentId]
  /v1/consents/{consentId}/authorisations/{authorisationId}:
    parameters: *everyCall
    get:
      <<: *read
      operationId: getConsentScaStatus
      tags: [consents]
      parameters: [*consentId, *authorisationId]
    put:
      <<: *update
      operationId: updateConsentsPsuData
      tags: [consents]
      parameters: [*consentId, *authorisationId, *psuId, *psuIdType, *corporateId, *corporateIdType]

  /v1/accounts:
    parameters: *everyCall
    get:
      operationId: getAccountList
      tags: [accounts]
      parameters: [*consentHeader, *withBalance]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *accountList } } } }
  /v1/accounts/{account-id}:
    parameters: *everyCall
    get:
      operationId: readAccountDetails
      tags: [accounts]
      parameters: [*consentHeader, *accountId, *withBalance]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *accountRead } } } }
  /v1/accounts/{account-id}/balances:
    parameters: *everyCall
    get:
      operationId: getBalances
      tags: [accounts]
      parameters: [*consentHeader, *accountId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *balancesRead } } } }
  /v1/accounts/{account-id}/transactions:
    parameters: *everyCall
    get:
      operationId: getTransactionList
      tags: [accounts]
      parameters:
        [
          *consentHeader,
          *accountId,
          *dateFrom,
          *dateTo,
          *entryReferenceFrom,
          *deltaList,
          *withBalance,
          { name: bookingStatus, in: query, required: true, schema: *bookingStatus },
        ]
      responses:
        <<: *errors
        "200":
          <<: *ok
          content:
            application/json: { schema: *transactionsRead }
            application/xml: { schema: *text }
            text/plain: { schema: *text }
  /v1/accounts/{account-id}/transactions/{transactionId}:
    parameters: *everyCall
    get:
      operationId: getTransactionDetails
      tags: [accounts]
      parameters: [*consentHeader, *accountId, *transactionId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *transactionRead } } } }
  /v1/trusted-beneficiaries:
    parameters: *everyCall
    get:
      operationId: listOfTrustedBeneficiaries
      tags: [accounts]
      parameters: [*consentHeader, { name: account-id, in: query, schema: *text }]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *beneficiaries } } } }

  /v1/card-accounts:
    parameters: *everyCall
    get:
      operationId: getCardAccountList
      tags: [card-accounts]
      parameters: [*consentHeader]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *cardAccountList } } } }
  /v1/card-accounts/{account-id}:
    parameters: *everyCall
    get:
      operationId: readCardAccountDetails
      tags: [card-accounts]
      parameters: [*consentHeader, *accountId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *cardAccountRead } } } }
  /v1/card-accounts/{account-id}/balances:
    parameters: *everyCall
    get:
      operationId: getCardAccountBalances
      tags: [card-accounts]
      parameters: [*consentHeader, *accountId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *cardBalancesRead } } } }
  /v1/card-accounts/{account-id}/transactions:
    parameters: *everyCall
    get:
      operationId: getCardAccountTransactionList
      tags: [card-accounts]
      parameters:
        [
          *consentHeader,
          *accountId,
          *dateFrom,
          *dateTo,
          *entryReferenceFrom,
          *deltaList,
          { name: bookingStatus, in: query, required: true, schema: { type: string, enum: [booked, pending, both] } },
        ]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *cardTransactionsRead } } } }

  /v1/signing-baskets:
    parameters: *everyCall
    post:
      operationId: createSigningBasket
      tags: [signing-baskets]
      parameters:
        [
          *mandatoryIp,
          *session,
          *psuId,
          *psuIdType,
          *corporateId,
          *corporateIdType,
          *redirect,
          *okUri,
          *nokUri,
          *explicit,
          *notify,
          *notifyOf,
        ]
      requestBody: { required: true, content: { application/json: { schema: *basket } } }
      responses: { <<: *errors, "201": { <<: *created, content: { application/json: { schema: *basketCreated } } } }
  /v1/signing-baskets/{basketId}:
    parameters: *everyCall
    get:
      operationId: getSigningBasket
      tags: [signing-baskets]
      parameters: [*basketId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *basketRead } } } }
    delete:
      operationId: deleteSigningBasket
      tags: [signing-baskets]
      parameters: [*basketId]
      responses: *deleted
  /v1/signing-baskets/{basketId}/status:
    parameters: *everyCall
    get:
      operationId: getSigningBasketStatus
      tags: [signing-baskets]
      parameters: [*basketId, *psuId, *psuIdType, *corporateId, *corporateIdType]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *basketStatusResponse } } } }
  /v1/signing-baskets/{basketId}/authorisations:
    parameters: *everyCall
    post:
      <<: *start
      operationId: startSigningBasketAuthorisation
      tags: [signing-baskets]
      parameters:
        [*basketId, *psuId, *psuIdType, *corporateId, *corporateIdType, *redirect, *okUri, *nokUri, *notify, *notifyOf]
    get:
      <<: *list
      operationId: getSigningBasketAuthorisation
      tags: [signing-baskets]
      parameters: [*basketId]
  /v1/signing-baskets/{basketId}/authorisations/{authorisationId}:
    parameters: *everyCall
    get:
      <<: *read
      operationId: getSigningBasketScaStatus
      tags: [signing-baskets]
      parameters: [*basketId, *authorisationId]
    put:
      <<: *update
      operationId: updateSigningBasketPsuData
      tags: [signing-baskets]
      parameters: [*basketId, *authorisationId, *psuId, *psuIdType, *corporateId, *corporateIdType]

  /v1/funds-confirmations:
    parameters: *everyCall
    post:
      operationId: checkAvailabilityOfFunds
      tags: [funds]
      parameters: [*session]
      requestBody: { required: true, content: { application/json: { schema: *fundsCheck } } }
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *fundsAnswer } } } }
  /v2/consents/confirmation-of-funds:
    parameters: *everyCall
    post:
      operationId: createConsentConfirmationOfFunds
      tags: [funds]
      parameters: [*psuId, *psuIdType, *corporateId, *corporateIdType, *redirect, *okUri, *nokUri, *explicit]
      requestBody: { required: true, content: { application/json: { schema: *fundsConsent } } }
      responses: { <<: *errors, "201": { <<: *created, content: { application/json: { schema: *consentCreated } } } }
  /v2/consents/confirmation-of-funds/{consentId}:
    parameters: *everyCall
    get:
      operationId: getConsentConfirmationOfFunds
      tags: [funds]
      parameters: [*consentId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *fundsConsentRead } } } }
    delete:
      operationId: deleteConsentConfirmationOfFunds
      tags: [funds]
      parameters: [*consentId]
      responses: *deleted
  /v2/consents/confirmation-of-funds/{consentId}/status:
    parameters: *everyCall
    get:
      operationId: getConsentConfirmationOfFundsStatus
      tags: [funds]
      parameters: [*consentId]
      responses: { <<: *errors, "200": { <<: *ok, content: { application/json: { schema: *consentStatusResponse } } } }
  /v2/consents/confirmation-of-funds/{consentId}/authorisations:
    parameters: *everyCall
    post:
      <<: *start
      operationId: startConsentConfirmationOfFundsAuthorisation
      tags: [funds]
      parameters:
        [*consentId, *psuId, *psuIdType, *corporateId, *corporateIdType, *redirect, *okUri, *nokUri, *notify, *notifyOf]
    get:
      <<: *list
      operationId: getConsentConfirmationOfFundsAuthorisation
      tags: [funds]
      parameters: [*consentId]
  /v2/consents/confirmation-of-funds/{consentId}/authorisations/{authorisationId}:
    parameters: *everyCall
    get:
      <<: *read
      operationId: getConsentConfirmationOfFundsScaStatus
      tags: [funds]
      parameters: [*consentId, *authorisationId]
    put:
      <<: *update
      operationId: updateConsentConfirmationOfFundsPsuData
      tags: [funds]
      parameters: [*consentId, *authorisationId, *psuId, *psuIdType, *corporateId, *corporateIdType]
