# How editions differ from openapi.yaml, as far as the official files of 1.3.4, 1.3.6, 1.3.8, 1.3.11 and 1.3.12 show.
# An edition between two of them gets the more lenient reading. `at` is a pointer below /components.
- { from: 1.3.4, to: 1.3.5, at: /schemas/balanceType, addCode: authorised }
- { from: 1.3.4, to: 1.3.4, at: /schemas/scaStatus, dropCode: unconfirmed }
- { from: 1.3.4, to: 1.3.4, at: /schemas/frequencyCode, dropCode: MonthlyVariable }
- { from: 1.3.4, to: 1.3.4, at: /schemas/bookingStatus, dropCode: information }
- { from: 1.3.4, to: 1.3.8, at: /schemas/bookingStatus, dropCode: all }

- { from: 1.3.4, to: 1.3.5, at: /schemas/psuMessageText, set: { maxLength: 512 } }
- { from: 1.3.4, to: 1.3.5, at: /schemas/tppMessageText, set: { maxLength: 512 } }
- { from: 1.3.4, to: 1.3.5, at: /schemas/transactions/properties/additionalInformation, set: { maxLength: 512 } }
- { from: 1.3.4, to: 1.3.4, at: /schemas/accountDetails/properties/name, set: { maxLength: 35 } }
- { from: 1.3.4, to: 1.3.4, at: /schemas/accountDetails/properties/details, set: { maxLength: 140 } }
- { from: 1.3.4, to: 1.3.4, at: /schemas/cardAccountDetails/properties/details, set: { maxLength: 140 } }
- { from: 1.3.5, to: 1.3.8, at: /schemas/cardAccountDetails/properties/details, set: { maxLength: 500 } }
- { from: 1.3.4, to: 1.3.8, at: /schemas/cardTransaction/properties/transactionDetails, set: { maxLength: 140 } }

- { from: 1.3.4, to: 1.3.5, at: /parameters/PSU-IP-Address_consent, set: { required: false } }
- { from: 1.3.9, to: 1.3.14, at: /schemas/cardAccountReport, set: { required: [_links] } }
- { from: 1.3.9, to: 1.3.14, at: /schemas/cardAccountReport/properties/_links, set: { anyOf: [] } }
- from: 1.3.4
  to: 1.3.7
  at: /schemas/cancellationAuthorisations
  set:
    anyOf:
      - $ref: "#/components/schemas/authorisations"
      - {
          type: object,
          required: [cancellationIds],
          properties: { cancellationIds: &ids { type: array, items: { type: string } } },
        }
      - *ids
