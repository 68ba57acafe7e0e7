# The same server with tppSignatureRequired. It verifies our signatures with code that we did not write.
name: adorsys XS2A with signatures
profile: xs2a.yaml
only:
  - bg.signatures
  - bg.payments.create
  - bg.payments.read
  - bg.sca.authorise
  - bg.accounts.balances
  - bg.funds.answer
  - bg.errors
  - bg.http
berlinGroup:
  signatures:
    required: true
    seal: { cert: "${XS2A_CERTS}/tpp/qseal.pem", key: "${XS2A_CERTS}/tpp/qseal.key" }
