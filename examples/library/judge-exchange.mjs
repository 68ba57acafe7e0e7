// Judges one exchange that your own code has made. Nothing is sent.
import { judgeExchange } from "psd2-conformance";

const requestId = "0b7d6c1e-52f4-4a0e-9d55-3f1c8a7e2b90";
const findings = await judgeExchange({
  request: {
    method: "GET",
    url: "https://bank.example/psd2/v1/accounts/7/balances",
    headers: { "X-Request-ID": requestId, "Consent-ID": "1" },
  },
  response: {
    status: 200,
    headers: { "X-Request-ID": requestId, "Content-Type": "application/json" },
    body: { balances: [{ balanceType: "expected", balanceAmount: { currency: "EUR", amount: 12.5 } }] },
  },
});
for (const { id, pointer, message } of findings) console.log(`${id} at ${pointer}: ${message}`);
