import { createHash } from "node:crypto";
import { expect } from "chai";
import { consent, IBAN, payment, PAYMENTS, REDIRECT_URI, tppFor, withBank } from "./tpp.js";

const now = () => new Date("2027-03-01T12:00:00Z");
const amount = (value, currency = "EUR") => ({ instructedAmount: { currency, amount: value } });
const account = [{ iban: IBAN }];

describe("the Berlin Group sandbox", () => {
  it("refuses a bad payment and names the member", () =>
    withBank({ now }, async (tpp) => {
      const cases = [
        [{ creditorName: "x".repeat(71) }, "400 FORMAT_ERROR", "creditorName"],
        [{ creditorName: undefined }, "400 FORMAT_ERROR", "creditorName"],
        [{ creditorAccount: { iban: "NL92ABNA0417164300" } }, "400 FORMAT_ERROR", "creditorAccount.iban"],
        [amount("1.234"), "400 FORMAT_ERROR", "instructedAmount.amount"],
        [amount(1), "400 FORMAT_ERROR", "instructedAmount.amount"],
        [{ requestedExecutionDate: "2029-02-29" }, "400 FORMAT_ERROR", "requestedExecutionDate"],
        [{ requestedExecutionDate: "2027-02-28" }, "400 EXECUTION_DATE_INVALID", "requestedExecutionDate"],
        [{ creditorName: "x".repeat(70), requestedExecutionDate: "2028-02-29" }, "201", undefined],
      ];
      for (const [members, outcome, path] of cases) {
        const answer = await tpp.send("POST", PAYMENTS, payment(members));
        expect([answer.outcome, answer.json.tppMessages?.[0].path]).to.deep.equal([outcome, path]);
      }
    }));

  it("takes an embedded authorisation step by step, and lets a wrong try be repeated", () =>
    withBank({}, async (tpp, { target }) => {
      const { id, password, otp } = target.berlinGroup.psu;
      const { _links } = (await tpp.send("POST", PAYMENTS, payment(), { "tpp-redirect-preferred": "false" })).json;
      const start = (secret) =>
        tpp.send(
          "POST",
          _links.startAuthorisationWithPsuAuthentication.href,
          { psuData: { password: secret } },
          { "psu-id": id },
        );
      expect((await start("wrong")).outcome).to.equal("401 PSU_CREDENTIALS_INVALID");
      const next = (await start(password)).json._links.selectAuthenticationMethod.href;
      expect((await tpp.send("PUT", next, { scaAuthenticationData: otp })).outcome).to.equal("409 STATUS_INVALID");
      await tpp.send("PUT", next, { authenticationMethodId: "sms" });
      expect((await tpp.send("PUT", next, { scaAuthenticationData: "0" })).outcome).to.equal(
        "401 PSU_CREDENTIALS_INVALID",
      );
      expect((await tpp.send("PUT", next, { scaAuthenticationData: otp })).json.scaStatus).to.equal("finalised");
      expect((await tpp.get(_links.status.href)).json.transactionStatus).to.equal("ACSC");
    }));

  it("cancels by how far a payment has come", () =>
    withBank({ now }, async (tpp) => {
      const cancel = ({ _links }) => tpp.send("DELETE", _links.self.href);
      expect((await cancel((await tpp.send("POST", PAYMENTS, payment())).json)).outcome).to.equal("204");
      expect((await cancel(await tpp.authorised(PAYMENTS, payment()))).outcome).to.equal("405 CANCELLATION_INVALID");
      const asked = await cancel(await tpp.authorised(PAYMENTS, payment({ requestedExecutionDate: "2027-03-09" })));
      expect(asked.outcome).to.equal("202");
      await tpp.decide(
        (await tpp.send("POST", asked.json._links.startAuthorisation.href)).json._links.scaRedirect.href,
      );
      expect((await tpp.get(asked.json._links.status.href)).json.transactionStatus).to.equal("CANC");
    }));

  it("waits for every signer of a multi-level account", () =>
    withBank({}, async (tpp, { target }) => {
      const { iban, signers } = target.berlinGroup.testData.multilevel;
      const { _links } = (await tpp.send("POST", PAYMENTS, payment({ debtorAccount: { iban } }))).json;
      const statuses = [];
      for (const signer of [signers[0], ...signers]) {
        const started = await tpp.send("POST", _links.startAuthorisation.href);
        await tpp.decide(started.json._links.scaRedirect.href, "approve", signer);
        statuses.push((await tpp.get(_links.status.href)).json.transactionStatus);
      }
      expect(statuses).to.deep.equal(["PATC", "PATC", "ACSC"]);
    }));

  it("enforces a consent's rights, owner, allowance and end", () =>
    withBank({}, async (tpp, sandbox) => {
      const { consentId } = await tpp.authorised("/v1/consents", consent({ balances: account }));
      const unattended = { "consent-id": consentId, "psu-ip-address": undefined };
      const { accounts } = (await tpp.get("/v1/accounts", unattended)).json;
      expect(accounts.map(({ iban }) => iban)).to.deep.equal([IBAN]);
      const read = async (endpoint, by = tpp) =>
        (await by.get(`/v1/accounts/${accounts[0].resourceId}/${endpoint}`, unattended)).outcome;
      expect(await read("transactions?bookingStatus=booked&dateFrom=2020-01-01")).to.equal("401 CONSENT_INVALID");
      expect(await read("balances", tppFor(sandbox, sandbox.target.berlinGroup.identities.secondTpp))).to.equal(
        "400 CONSENT_UNKNOWN",
      );
      expect([await read("balances"), await read("balances"), await read("balances")]).to.deep.equal([
        "200",
        "200",
        "429 ACCESS_EXCEEDED",
      ]);
      await tpp.authorised("/v1/consents", consent({ accounts: account }));
      expect(await read("balances")).to.equal("401 CONSENT_INVALID");
    }));

  it("pages a period with both its ends, and repeats nothing", () =>
    withBank({ now }, async (tpp) => {
      const headers = {
        "consent-id": (await tpp.authorised("/v1/consents", consent({ allPsd2: "allAccounts" }))).consentId,
      };
      const { _links } = (await tpp.get("/v1/accounts", headers)).json.accounts[0];
      const pages = [];
      for (let href = `${_links.transactions.href}?bookingStatus=booked&dateFrom=2026-12-15&dateTo=2027-02-20`; href;) {
        const { transactions } = (await tpp.get(href, headers)).json;
        pages.push(transactions.booked);
        href = transactions._links.next?.href;
      }
      const entries = pages.flat();
      expect(pages.length).to.be.at.least(3);
      expect([entries[0].bookingDate, entries.at(-1).bookingDate]).to.deep.equal(["2026-12-15", "2027-02-20"]);
      expect(new Set(entries.map(({ transactionId }) => transactionId)).size).to.equal(entries.length);
    }));

  it("knows each TPP by its certificates, and verifies its signature", () =>
    withBank({ tls: true, settings: { signatures: { required: true } } }, async (tpp, sandbox) => {
      const { expired, wrongRole, secondTpp } = sandbox.target.berlinGroup.identities;
      const pay = async (by, headers?) => (await by.send("POST", PAYMENTS, payment(), headers)).outcome;
      expect(await pay(tppFor(sandbox, {}))).to.equal("401 CERTIFICATE_MISSING");
      expect(await pay(tppFor(sandbox, expired))).to.equal("401 CERTIFICATE_EXPIRED");
      expect(await pay(tppFor(sandbox, wrongRole))).to.equal("401 ROLE_INVALID");
      expect(await pay(tpp, { signature: undefined })).to.equal("401 SIGNATURE_MISSING");
      expect(await pay(tpp, { digest: "SHA-256=47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=" })).to.equal(
        "401 SIGNATURE_INVALID",
      );
      const { self } = (await tpp.send("POST", PAYMENTS, payment())).json._links;
      expect((await tppFor(sandbox, secondTpp).get(self.href)).outcome).to.equal("403 RESOURCE_UNKNOWN");
    }));

  it("gives a consent's token for the right verifier, once", () =>
    withBank({ settings: { sca: { oauth: { mode: "integrated" } } } }, async (tpp, { target }) => {
      const { consentId, _links } = (await tpp.send("POST", "/v1/consents", consent({ accounts: account }))).json;
      const server = (await tpp.get(_links.scaOAuth.href)).json;
      const client = { client_id: target.berlinGroup.sca.oauth.clientId, redirect_uri: REDIRECT_URI };
      const verifier = "v".repeat(43);
      const pkce = {
        code_challenge: createHash("sha256").update(verifier).digest("base64url"),
        code_challenge_method: "S256",
      };
      const query = new URLSearchParams({
        ...client,
        ...pkce,
        response_type: "code",
        scope: `AIS:${consentId}`,
        state: "s",
      });
      const back = await tpp.decide(`${server.authorization_endpoint}?${query}`);
      expect(back.get("state")).to.equal("s");

      const grant = { ...client, grant_type: "authorization_code", code: back.get("code") };
      const redeem = (proof) =>
        tpp.send("POST", server.token_endpoint, new URLSearchParams({ ...grant, code_verifier: proof }));
      expect((await redeem("w".repeat(43))).outcome).to.equal("400 invalid_grant");
      const authorization = `Bearer ${(await redeem(verifier)).json.access_token}`;
      expect((await redeem(verifier)).outcome).to.equal("400 invalid_grant");
      expect((await tpp.get("/v1/accounts", { "consent-id": consentId })).outcome).to.equal("401 TOKEN_UNKNOWN");
      expect((await tpp.get("/v1/accounts", { "consent-id": consentId, authorization })).outcome).to.equal("200");
    }));

  it("speaks a profile's dialect", async () => {
    await withBank({ profile: "credins" }, async (tpp) => {
      const headers = { "x-request-id": "99391c7e-ad88-49ec-a2ad-99ddcb1f7721" };
      const first = await tpp.send("POST", "/v1/payments/inside-bank", payment(), headers);
      expect(first.headers).to.have.property("x-fapi-interaction-id");
      expect((await tpp.send("POST", "/v1/payments/inside-bank", payment(), headers)).json).to.deep.equal(first.json);
      expect((await tpp.send("DELETE", first.json._links.self.href)).outcome).to.equal("405 SERVICE_INVALID");
    });
    const outcomes = { "pre-step": "401 UNAUTHORIZED", integrated: "403 FORBIDDEN" };
    for (const [mode, outcome] of Object.entries(outcomes)) {
      await withBank(
        { profile: "adorsys-xs2a", settings: { sca: { oauth: { mode, earlyTokenStatus: 403 } } } },
        async (tpp) => {
          const authorization = mode === "integrated" ? "Bearer early" : undefined;
          expect((await tpp.send("POST", PAYMENTS, payment(), { authorization })).outcome).to.equal(outcome);
        },
      );
    }
  });
});
