// Adds a check and a rule of your own to the suite's.
import { block, expect, runTarget, startSandbox } from "psd2-conformance";
import { futureDate } from "psd2-conformance/generators";

const sandbox = await startSandbox();
const [{ iban }] = sandbox.target.berlinGroup.testData.accounts;

/** @type {import("psd2-conformance").Check} */
const keepsValidity = {
  id: "acme.consents.validity",
  level: "must",
  source: "Acme integration agreement, 4.2",
  title: "A consent of up to 30 days is not shortened",
  async run({ send, forAll, today }) {
    await forAll(futureDate(today, { within: 30 }), async (validUntil) => {
      const created = await send({
        method: "POST",
        path: "/v1/consents",
        headers: { "PSU-IP-Address": "192.0.2.1", "TPP-Redirect-URI": "https://tpp.example/callback" },
        json: {
          access: { balances: [{ iban }] },
          recurringIndicator: true,
          validUntil,
          frequencyPerDay: 4,
          combinedServiceIndicator: false,
        },
      });
      if (created.response.status !== 201) block("The bank creates no consent.");
      const path = `/v1/consents/${created.response.json.consentId}`;
      const read = await send({ path });
      await send({ method: "DELETE", path });
      expect(read).to.be.accepted(200);
      expect(read.response.json.validUntil, "validUntil is changed").to.equal(validUntil);
    });
  },
};

/** @type {import("psd2-conformance").Rule} */
const hidesSoftware = {
  id: "acme.http.powered-by",
  level: "should",
  source: "Acme security baseline, 7",
  title: "No answer names the server's software",
  judge({ response }) {
    expect(response.headers["x-powered-by"], "X-Powered-By is sent").to.equal(undefined);
  },
};

const run = await runTarget(sandbox.target, {
  checks: [keepsValidity],
  rules: [hidesSoftware],
  flags: { only: ["acme"] },
});
await sandbox.close();
for (const { id, status } of run.results) console.log(`${id}: ${status}`);
