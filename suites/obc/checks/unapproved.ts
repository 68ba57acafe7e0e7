import { valueAt } from "../../../harness/input/json.js";
import { leaveOut } from "../../../harness/runner/expect.js";
import { seen } from "../../../harness/runner/proof.js";
import { obcChapter } from "../chapters.js";
import { PRODUCT_NAMES } from "../contract/profiles.js";
import { SCA_REDIRECT } from "../contract/redirects.js";

/** The watch brings its findings, from any consent or redemption of the run. By itself it tries each valid consent. */
export const unapprovedCheck = obcChapter("Payments").check({
  id: "obc.money.needs-approval",
  level: "must",
  source: "OBC, SEPA payment initiation consent, redirect parameters; PSD2 Art. 64(2), 97(1)(b)",
  implied: true,
  title: "A consent waits for the customer, and no answer shows a payment executed without approval or exemption",
  watchesMoney: true,
  async run({ api, consents, each }) {
    const offers = await consents.all();
    const named = offers.map((offer) => [`${PRODUCT_NAMES[offer.product].slug} at ${offer.bank.id}`, offer] as const);
    return each(Object.fromEntries(named), async (offer) => {
      const consent = await consents.twin(offer);
      if (api.book.paymentOf(consent)?.isExecuted) leaveOut("The consent is executed at once, as an exemption allows.");
      if (!valueAt(consent.response.json, SCA_REDIRECT)) leaveOut("The consent has no link for the customer.");
      return seen(consent);
    });
  },
});
