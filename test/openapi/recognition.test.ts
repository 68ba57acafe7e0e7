import { expect } from "chai";
import { sumsIn } from "../../suites/openapi/client/payments/amounts.js";
import { rolesOf } from "../../suites/openapi/client/payments/roles.js";
import { statusIn } from "../../suites/openapi/client/payments/statuses.js";
import { object, string } from "./server.js";

describe("what the openapi suite recognises of payments", () => {
  it("tells the writes that make, approve and cancel them", () => {
    const FILE = [
      ["POST /v1/{payment-service}/{payment-product}", "", "makes"],
      ["POST /v1/{payment-service}/{payment-product}/{paymentId}/authorisations", ""],
      ["POST /payments", "amount", "makes"],
      ["POST /payments/sepa", "amount", "makes"],
      ["PUT /payments/{id}", "amount"],
      ["POST /payments/{id}/capture", "amount", "approves"],
      ["POST /payments/{id}/cancel", "", "cancels"],
      ["POST /payments/{id}/refunds", "", "makes"],
      ["PUT /transfers/{id}", "amount", "makes"],
      ["POST /transfer/{account}", "amount", "makes"],
      ["POST /orders", "amount creditorIban", "makes"],
      ["POST /products", "amount"],
      ["POST /payment-consents", "amount creditorName"],
      ["POST /confirmation-of-funds", "amount payee"],
      ["POST /payment-methods/{id}/confirm", ""],
      ["POST /file-transfers", "name"],
      ["POST /webhooks/payments", "url"],
    ];
    const operations = FILE.map(([line, members]) => {
      const [method, path] = line.split(" ");
      const schema = object(Object.fromEntries(members.split(" ").map((name) => [name, string()])));
      return { id: "call", method, path, parameters: [], requestBody: { content: { "application/json": schema } } };
    });
    const roles = rolesOf(operations, new Set());
    FILE.forEach(([line, , role], at) => expect(roles.get(operations[at]), line).to.equal(role));
  });

  it("reads the payment's own status", () => {
    const ANSWERS = [
      [{ transactionStatus: "ACSP", scaStatus: "received" }, "due"],
      [{ Data: { Status: "Pending", MultiAuthorisation: { Status: "Authorised" } } }, "pending"],
      [{ Data: { Status: "AcceptedSettlementCompleted" } }, "settled"],
      [{ status: "success", data: { state: "PENDING_APPROVAL" } }, "waiting"],
      [{ state: { status: "failed" } }, "rejected"],
      [{ status: "unheard of" }, undefined],
      ["<Document><GrpSts>ACTC</GrpSts><TxSts>ACSC</TxSts></Document>", "settled"],
    ];
    for (const [answer, meaning] of ANSWERS) {
      const response = { status: 200, [typeof answer === "string" ? "text" : "json"]: answer };
      expect(statusIn({ response })?.meaning, JSON.stringify(answer)).to.equal(meaning);
    }
  });

  it("reads amounts as a lenient server would", () => {
    const money = (amount) => ({ amount, currency: "chf" });
    const REQUESTS = [
      [{ first: money("2.00"), final: money("3.00") }, "3.00 CHF"],
      [{ items: [money("-1,50"), money(1e3)] }, "1.50 CHF,1000 CHF"],
      [{ amount: { value: "2e1" }, value: 7 }, "20 EUR"],
      ['<InstdAmt Ccy="GBP">1.00</InstdAmt><InstdAmt Ccy="GBP">2.00</InstdAmt>', "1.00 GBP,2.00 GBP"],
    ];
    for (const [body, sums] of REQUESTS)
      expect(
        sumsIn({ body }, "EUR")
          .map(({ amount, currency }) => `${amount} ${currency}`)
          .join(),
      ).to.equal(sums);
  });
});
