# Operations that a requirement calls although its title holds without them: globs of ids, then `operation` or
# `operation at BREAKAGE`, then the reason. The sweep lets only these pass.

bg.access, bg.consents, bg.accounts, bg.cards, bg.transactions, bg.tpp, bg.funds, bg.oauth, bg.sca.once-only:
  getConsentScaStatus: &set-up It is polled while a set-up waits for SCA to end. The resource's own status shows that too.
bg.funds:
  getConsentConfirmationOfFundsScaStatus: *set-up
bg.future-dated.not-early, bg.cancellation.too-late, bg.sca.once-only, bg.sca.multilevel, bg.sca.distinct-signers:
  getPaymentInitiationScaStatus: *set-up
bg.cancellation.after-authorisation:
  getPaymentCancellationScaStatus: *set-up
bg.baskets.authorise:
  getSigningBasketScaStatus: *set-up

bg.consents.models:
  getConsentInformation: The title claims acceptance. The terms are compared besides, where they can be read.
bg.cards.list:
  getConsentInformation: It is read to explain a card that is missing from the list.
bg.access.rights:
  listOfTrustedBeneficiaries: It is asked for without the right. Only data would be a finding, and none came.
bg.cancellation.not-requested:
  startPaymentInitiationCancellationAuthorisation at 400: The title claims no more than that there is no server error.
bg.sca.denied:
  updateConsentsPsuData at 400: &too-late The update after a denial is tried besides, and 400 is its right answer.
  updatePaymentPsuData at 400: *too-late
bg.baskets.not-offered:
  getSigningBasket at 400: The title claims no more than that there is no server error.
bg.funds.consent-header, bg.funds.consent-enforced:
  createConsent: &first The shared consent on accounts is only made first, since some banks end a funds consent with it.
  getConsentStatus: *first
  updateConsentsPsuData: *first
