// Authorises a consent by embedded SCA and reads its ids, as a user of Schemathesis would do before a run.
import { randomUUID } from "node:crypto";

const DAY_MS = 86_400_000;

/** What the hooks need to know: the target's credentials and accounts, and a valid consent. */
export async function pinTestData({ baseUrl, berlinGroup }, credentials = {}) {
  const { psu, testData } = berlinGroup;
  const { iban } = testData.accounts[0];
  const headers = {
    "PSU-ID": psu.id,
    "TPP-Redirect-Preferred": "false",
    "TPP-Redirect-URI": "https://tpp.example/callback",
    ...credentials,
  };
  const data = { headers, iban, creditorIban: testData.creditorIban, password: psu.password, otp: psu.otp };

  async function call(method, path, body) {
    const response = await fetch(`${baseUrl}/v1${path}`, {
      method,
      redirect: "manual",
      signal: AbortSignal.timeout(30_000),
      headers: {
        ...headers,
        ...(data.consentId && { "Consent-ID": data.consentId }),
        "PSU-IP-Address": "192.0.2.1",
        "X-Request-ID": randomUUID(),
        "Content-Type": "application/json",
        Accept: "application/json",
      },
      body: JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${await response.text()}`);
    return response.json();
  }

  try {
    const hasCard = berlinGroup.accounts.cardAccounts;
    const accounts = [{ iban }, ...(hasCard ? [{ maskedPan: testData.maskedPan }] : [])];
    const { consentId } = await call("POST", "/consents", {
      access: { accounts, balances: accounts, transactions: accounts },
      recurringIndicator: true,
      validUntil: new Date(Date.now() + 30 * DAY_MS).toISOString().slice(0, 10),
      frequencyPerDay: 4,
      combinedServiceIndicator: false,
    });
    const authorisations = `/consents/${consentId}/authorisations`;
    const started = await call("POST", authorisations, { psuData: { password: psu.password } });
    const authorisation = `${authorisations}/${started.authorisationId}`;
    data.method = psu.method ?? started.scaMethods?.[0].authenticationMethodId;
    if (started.scaStatus !== "scaMethodSelected") {
      await call("PUT", authorisation, { authenticationMethodId: data.method });
    }
    await call("PUT", authorisation, { scaAuthenticationData: psu.otp });
    data.consentId = consentId;
    data.accountId = (await call("GET", "/accounts")).accounts[0].resourceId;
    if (hasCard) data.cardId = (await call("GET", "/card-accounts")).cardAccounts[0].resourceId;
    const dateFrom = new Date(Date.now() - 60 * DAY_MS).toISOString().slice(0, 10);
    const report = `/accounts/${data.accountId}/transactions?bookingStatus=booked&dateFrom=${dateFrom}`;
    data.transactionId = (await call("GET", report)).transactions.booked[0].transactionId;
  } catch (error) {
    data.problem = error.message;
  }
  return data;
}
