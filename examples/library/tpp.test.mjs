// A TPP tests its own client against the sandbox. Run with `node --test tpp.test.mjs`.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { startSandbox } from "psd2-conformance";

/** The code under test. */
async function hasFunds(baseUrl, iban, amount) {
  const requestId = randomUUID();
  const response = await fetch(`${baseUrl}/v1/funds-confirmations`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Request-ID": requestId },
    body: JSON.stringify({ account: { iban }, instructedAmount: { currency: "EUR", amount } }),
  });
  if (response.headers.get("X-Request-ID") !== requestId) throw new Error("This answers another request");
  return (await response.json()).fundsAvailable;
}

async function bankFor(context, options) {
  const sandbox = await startSandbox({ settings: { funds: { consent: "none" } }, ...options });
  context.after(() => sandbox.close());
  return { url: sandbox.url, iban: sandbox.target.berlinGroup.testData.accounts[0].iban };
}

test("asks the bank for funds", async (context) => {
  const { url, iban } = await bankFor(context);
  assert.equal(await hasFunds(url, iban, "1.00"), true);
  assert.equal(await hasFunds(url, iban, "99999999.00"), false);
});

test("trusts no answer with a wrong request id", async (context) => {
  const { url, iban } = await bankFor(context, { faults: ["bg.request-id-regenerated"] });
  await assert.rejects(hasFunds(url, iban, "1.00"), /another request/);
});
