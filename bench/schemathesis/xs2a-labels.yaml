# What Schemathesis reports on adorsys XS2A 13.4, grouped by cause and checked against the Implementation Guidelines (IG)
# 1.3.8. The labels are model-labelled. A report gets the first entry whose `match` fits its line, which bench/xs2a.js
# makes from its kind, status, request and response. `ours` must fit one of our own run's findings, written as in
# interop/xs2a/findings.yaml; a defect without it counts as one that we miss.

# What it accepts

- finding: An amount may be a JSON number.
  verdict: defect
  clause: IG 14.3
  match: ^AcceptedNegativeData .*/amount/type
  ours: instructedAmount.amount coercible-type

- finding: Numbers and booleans are taken for text.
  verdict: defect
  clause: IG 11.1
  match: ^AcceptedNegativeData .*/creditorName/type
  ours: creditorName coercible-type

- finding: An account reference may have an empty or null IBAN, and so no identifier.
  verdict: defect
  clause: IG 14.18
  match: '^AcceptedNegativeData .*/iban/(type|pattern)|^JsonSchemaError 200 .* got .*"debtorAccount":\{"iban":""'
  ours: Account.iban null

- finding: creditorAgent need not be a BIC.
  verdict: defect
  clause: IG 11.1, 14.34
  match: ^AcceptedNegativeData .*/creditorAgent/pattern
  ours: ^bg.payments.bic-invalid

- finding: Remittance text and street names may be longer than their limits.
  verdict: defect
  clause: IG 11.1, 14.4
  match: ^AcceptedNegativeData .*/(remittanceInformationUnstructured|streetName)/maxLength|^JsonSchemaError 200 \S+ \S+payments/.*"0{71}
  ours: ^bg.payments.text-too-long

- finding: creditorAgentName may be longer than 140 characters. IG 11.1 marks it n.a., and XS2A does not read it back.
  verdict: open
  match: ^AcceptedNegativeData .*/creditorAgentName/maxLength

- finding: An unknown executionRule is accepted.
  verdict: defect
  clause: IG 5.3.4.1
  match: ^AcceptedNegativeData .*/executionRule/enum
  ours: executionRule enum

- finding: monthsOfExecution may hold anything when the frequency is not MonthlyVariable.
  verdict: defect
  clause: IG 14.26
  match: ^AcceptedNegativeData .*/monthsOfExecution/(items|maxItems)
  ours: ^bg.periodic.months

- finding: An optional member may be null. The OpenAPI file forbids that, and the guidelines never mention null.
  verdict: open
  match: '^AcceptedNegativeData .*/(\w+)/type .* sent .*"\1": null'

# Server errors

- finding: A multipart Content-Type without a boundary gives 500.
  verdict: defect
  clause: IG 4.12
  match: ^ContentTypeServerError 500
  ours: multipart/form-data

- finding: An authorisation whose body is not an object gives 500.
  verdict: defect
  clause: IG 4.12
  match: ^ServerError 500 \S+ \S+authorisations.* sent [^{]
  ours: ^bg.embedded.malformed-body

- finding: The body `null` gives 500.
  verdict: defect
  clause: IG 4.12
  match: ^ServerError 500 .* sent null got
  ours: "^bg.request.malformed-body: .*null"

- finding: An array entry that is null gives 500.
  verdict: defect
  clause: IG 4.12
  match: ^ServerError 500 .*/items/type .*\[null\]
  ours: \.0 null

- finding: An object as executionRule gives 500.
  verdict: defect
  clause: IG 4.12
  match: ^ServerError 500 .*/executionRule/type
  ours: executionRule empty object

- finding: An unknown member that is null gives 500.
  verdict: defect
  clause: IG 4.12
  match: '^ServerError 500 .* sent .*": null'
  ours: unknown member that is null

- finding: Signing baskets, which are not offered, give 501, a status that the guidelines lack.
  verdict: defect
  clause: IG 4.12
  match: ^(ServerError|UndefinedStatusCode) 501
  ours: ^bg.baskets.not-offered

# What it answers

- finding: Validation errors have no X-Request-ID.
  verdict: defect
  clause: IG 5.3.1
  match: ^MissingHeaders .*`X-Request-ID` sent
  ours: ^bg.http.request-id

- finding: A 405 has no Allow header.
  verdict: defect
  clause: IG 4.12, RFC 7231 6.5.5
  match: ^UnsupportedMethodResponse 405 .*without required `Allow`
  ours: ^bg.http.allow

- finding: Some unsupported methods fall into the payment routes, so they give 400 or 415, and OPTIONS lists them.
  verdict: defect
  clause: IG 4.12, 14.11.1
  match: ^(UnsupportedMethodResponse (400|415)|AllowHeaderMismatch)
  ours: DELETE on the status

- finding: "Accept: */* gives 406."
  verdict: defect
  clause: IG 6.5.4
  match: ^RejectedPositiveData 406
  ours: ^bg.transactions.accept

- finding: A cancellation's authorisation that comes too early gets FORBIDDEN, a code that the guidelines lack.
  verdict: defect
  clause: IG 14.11
  match: ^JsonSchemaError 403 .*"FORBIDDEN" is not one of
  ours: "^bg.errors.code:"

- finding: A request with two problems gets both codes, one of them under a status that is not its own.
  verdict: defect
  clause: IG 14.11
  match: ^JsonSchemaError 40[06] .*"(FORMAT_ERROR|REQUESTED_FORMATS_INVALID)" is not one of

- finding: An SCA method's id is longer than 35 characters.
  verdict: defect
  clause: IG 14.8
  match: ^JsonSchemaError .*schemas/authenticationMethodId
  ours: authenticationMethodId is longer than 35

- finding: A transaction holds a bad BIC.
  verdict: defect
  clause: IG 14.24
  match: ^JsonSchemaError .*schemas/bicfi
  ours: creditorAgent does not match

- finding: A transaction holds too long a reference.
  verdict: defect
  clause: IG 14.5
  match: ^JsonSchemaError .*remittanceInformationStructured/properties/reference
  ours: reference is longer than 35

- finding: A standing order in the list of transactions has no amount.
  verdict: defect
  clause: IG 14.24
  match: ^JsonSchemaError .*"transactionAmount" is a required
  ours: transactionAmount is missing

- finding: An authentication type is the bank's own, which is allowed.
  verdict: false alarm
  clause: IG 14.9
  match: ^JsonSchemaError .*schemas/authenticationType

# Requests that fit the schema and are rightly refused

- finding: A member that the guidelines lack is refused, be it random or the official example's buildingnNumber.
  verdict: false alarm
  clause: IG 14.4, 14.11.1
  match: ^RejectedPositiveData 400 .*(is not expected in the request|Cannot deserialize|Unrecognized field)

- finding: The bookingStatus "all", which a bank need not offer, is refused.
  verdict: false alarm
  clause: IG 6.5.4, 14.11.1
  match: ^RejectedPositiveData 400 .*bookingStatus=all.*PARAMETER_NOT_SUPPORTED

- finding: A payment's id is refused under another payment service.
  verdict: false alarm
  clause: IG 14.11.1
  match: ^RejectedPositiveData 405 .*Wrong payment service

- finding: A step that does not fit the resource's state is refused, such as authorising a cancelled payment.
  verdict: false alarm
  clause: IG 7.2, 14.11
  match: ^RejectedPositiveData 400 (POST|PUT|DELETE) \S+/v1/(\S+authorisations|\S*payments/\S+/)\S* .*(PAYMENT_FAILED|RESOURCE_BLOCKED|SERVICE_INVALID)
