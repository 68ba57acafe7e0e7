import { textAt } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import type { ObcCheck } from "../chapters.js";
import { listedIn } from "../contract/bank-list.js";
import { AT, removing } from "../contract/pointers.js";
import type { Product, Profile } from "../contract/profiles.js";
import { productCheck } from "./consent-valid.js";

function unsupportedProfile(product: Product, profile: Profile, source: string): ObcCheck {
  const title = `A consent for a ${profile} bank is refused, as that profile has no such payments`;
  const check = productCheck(product, "unsupported-profile", title, async ({ consents, directory }) => {
    const offer = await consents.offer(product);
    const hasProfile = (bank: { profile?: Profile }): boolean => bank.profile === profile;
    const bank = (await directory.banks()).find(hasProfile) ?? listedIn(await directory.list()).find(hasProfile);
    if (!bank) skip(`Neither obc.banks nor the list of banks has a ${profile} bank.`);
    const codes = ["NOT_FOUND", "NOT_ALLOWED", "PROVIDER_ERROR"];
    return consents.refuses(offer, { [AT.bank]: bank.id }, { name: "unsupported-profile", codes });
  });
  return { ...check, level: "must", source, implied: true };
}

function instructionIdRequired(product: Product): ObcCheck {
  const title = "A consent for a CMA9 bank without instructionIdentification is refused";
  return productCheck(product, "instruction-id-required", title, async ({ consents }) => {
    const offer = await consents.offer(product, ["with the profile CMA9", ({ profile }) => profile === "CMA9"]);
    return consents.refuses(offer, removing([AT.instructionId]), { name: "instruction-id-required" });
  });
}

const BRITISH_DEBTOR = {
  "account-of-7-digits": { "/payments/debtorAccount/identification": "5577991" },
  "account-of-9-digits": { "/payments/debtorAccount/identification": "557799110" },
  "account-with-letter": { "/payments/debtorAccount/identification": "5577991A" },
  "sort-code-of-5-digits": { "/payments/debtorAgent/identification": "20000" },
  "sort-code-of-7-digits": { "/payments/debtorAgent/identification": "2000000" },
};

/** What follows from the bank's API profile, beyond the error table of the SEPA consent. */
export const profileChecks: Record<Product, ObcCheck[]> = {
  sepa: [unsupportedProfile("sepa", "CMA9", "OBC, SEPA payment initiation consent, request overview")],
  domestic: [
    unsupportedProfile("domestic", "STET", "OBC, domestic payment initiation consent, endpoint details"),
    instructionIdRequired("domestic"),
    productCheck(
      "domestic",
      "british-debtor",
      "For Faster Payments, a debtor's account has 8 digits and its sort code 6",
      async ({ consents, each }) => {
        const offers = await consents.offers("domestic");
        const offer = offers.find((one) => textAt(one.request(), AT.instrument) === "UK.FasterPayments");
        if (!offer) skip("obc.banks has no bank for Faster Payments.");
        return each(BRITISH_DEBTOR, (edits, name) => consents.refuses(offer, edits, { name, extra: "debtor" }));
      },
    ),
  ],
  crossBorder: [instructionIdRequired("crossBorder")],
};
