import { CallRefused } from "../../../harness/customer/http-calls.js";
import { listAt } from "../../../harness/input/json.js";
import { block, fail, problemOf } from "../../../harness/runner/expect.js";
import { allowFor, seen, shown } from "../../../harness/runner/proof.js";
import { allOf, declares, inChapter, offers, permits } from "../chapters.js";
import { mainOffer, paymentToAuthorise } from "../client/payments.js";
import { read, readStatus, statusOf } from "../client/resources.js";
import { approve, AUTHORISED, awaitStatusBeyond, startFlow } from "../client/sca.js";
import { linksAt } from "../contract/links.js";

const { check } = inChapter("Authorisation");

/** Lets a flow end in a refusal, by the interface or on the bank's pages. An outage or a server error is none. */
function allowForRefusal(error: unknown): void {
  const answer = problemOf(error)?.exchange;
  const status = error instanceof CallRefused ? error.status : answer && allowFor(answer).response.status;
  if (status === undefined) throw error;
  if (status >= 500) block(`The bank answers ${status} to the second signature, which is no refusal.`);
}

export const multilevelChecks = [
  check({
    id: "bg.sca.multilevel",
    level: "must",
    source: "IG 4.6, 4.14.1, 5.8",
    title:
      "A payment that needs several signers starts explicitly, is PATC in between, and has an authorisation for each",
    notApplicable: allOf(
      offers("payments"),
      declares("testData.multilevel", ({ testData }) => testData.multilevel),
      permits("authorisePayments"),
    ),
    async run({ bank, settings, report }) {
      const { iban, signers = [] } = settings.testData.multilevel ?? {};
      const payment = await paymentToAuthorise(bank, mainOffer(bank), { psu: signers[0] }, { debtorAccount: { iban } });
      const { json } = payment.created.response;
      const early = Object.keys({ ...linksAt(json), ...(json as object) }).find((name) =>
        /^(scaRedirect|scaOAuth|scaMethods|chosenScaMethod)$/.test(name),
      );
      if (early)
        report({
          message: "A payment that needs several signers comes with the start of one SCA",
          kind: "implicit",
          actual: early,
        });

      for (const [index, psu] of signers.entries()) {
        await approve(startFlow(bank, payment, { psu, anew: true }));
        const isLast = index === signers.length - 1;
        const status = await awaitStatusBeyond(bank, payment, isLast ? ["RCVD", "PATC"] : ["RCVD"]);
        const about = { pointer: "/transactionStatus", actual: status };
        if (status === "RJCT")
          block("The bank rejects the payment that needs several signers. Check berlinGroup.testData.multilevel.");
        if (isLast && !AUTHORISED.includes(status))
          fail({ ...about, message: "The payment is not authorised after the last signer" });
        if (!isLast && AUTHORISED.includes(status))
          fail({ ...about, message: "The payment is authorised before the last signer", expected: "PATC" });
        if (!isLast && status !== "PATC")
          report({ ...about, message: "A payment with some of its signatures is not PATC", expected: "PATC" });
      }
      const list = shown(await read(bank, payment, "/authorisations"), "bg.sca.authorise");
      const count = listAt(list.response.json, "/authorisationIds").length;
      if (count < signers.length)
        fail({
          message: "There are fewer authorisations than signers",
          pointer: "/authorisationIds",
          expected: String(signers.length),
          actual: String(count),
        });
      return seen(list);
    },
  }),

  check({
    id: "bg.sca.distinct-signers",
    level: "must",
    source: "IG 4.6, 4.14.1",
    implied: true,
    title: "One signer cannot give all the signatures that a payment needs",
    notApplicable: allOf(
      offers("payments"),
      declares("testData.multilevel", ({ testData }) => testData.multilevel),
      permits("authorisePayments"),
    ),
    async run({ bank, settings, setup }) {
      const { iban, signers = [] } = settings.testData.multilevel ?? {};
      const [psu] = signers;
      const payment = await paymentToAuthorise(bank, mainOffer(bank), { psu }, { debtorAccount: { iban } });
      await setup("bg.sca.multilevel", () => approve(startFlow(bank, payment, { psu, anew: true })));
      if (AUTHORISED.includes(await statusOf(bank, payment)))
        block("The payment is authorised after one signer.", "bg.sca.multilevel");
      // The bank may stop the same signer at any step, or let them finish and not count it.
      for (let turn = 1; turn < signers.length; turn += 1)
        await startFlow(bank, payment, { psu, anew: true }).run().catch(allowForRefusal);
      const { status, proof } = await readStatus(bank, payment);
      if (AUTHORISED.includes(status))
        fail({
          message: "One signer authorises a payment that needs several",
          pointer: "/transactionStatus",
          expected: "PATC",
          actual: status,
        });
      return proof;
    },
  }),
];
