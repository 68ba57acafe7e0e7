import { randomUUID } from "node:crypto";
import type { JsonObject } from "../definition.js";
import { type Bank, PREPARED_REQUEST, type Product } from "./banks.js";
import { checkConsent } from "./consent-rules.js";
import { refuse } from "./errors.js";
import type { Body } from "./forms.js";
import type { Consent, Payment, World } from "./world.js";

const PAGE = 2;

function sameId(known: string, given: unknown): boolean {
  return known.toLowerCase() === String(given).toLowerCase();
}

function bankOf({ requestInfo }: Body, { banks, on }: World): Bank {
  const bank = banks.find(({ id }) => sameId(id, requestInfo.aspspId));
  return bank ?? (on("unknown-bank-defaulted") ? banks[0] : undefined) ?? refuse("NOT_FOUND", "There is no such bank");
}

export function listBanks(query: Body, { banks, on, url }: World): JsonObject {
  const { id, name, country, returnAdditionalData: wanted = [] } = query;
  const fitting = banks.filter(
    (bank) =>
      (id === undefined || sameId(bank.id, id)) &&
      (name === undefined || (on("name-filter-exact") ? bank.name === name : bank.name.includes(name))) &&
      (country === undefined || bank.country === country || on("country-filter-ignored")),
  );
  const isPaged = on("paged-bank-list") && (id ?? name ?? country) === undefined;
  return {
    offset: isPaged ? String(PAGE) : undefined,
    aspsps: (isPaged ? fitting.slice(0, PAGE) : fitting).map((bank) => ({
      id: bank.id,
      name: bank.name,
      profile: bank.profile,
      country: bank.country,
      aspspServices: ["PIS"],
      capabilities: wanted.includes("capabilities") ? { instant_payments: bank.instant === true } : undefined,
      logo: wanted.includes("logo") ? { logoUrl: `${url}/logos/${bank.id}.svg`, fileType: "svg" } : undefined,
    })),
  };
}

function rawConsentOf({ state, endToEndId }: Consent, { on }: World): string | undefined {
  if (on("no-raw-consent")) return undefined;
  const raw = JSON.stringify({ reference: state, endToEndId });
  return on("raw-consent-not-encoded") ? raw : Buffer.from(raw).toString("base64");
}

function consentAnswer(consent: Consent, { requestInfo }: Body, world: World): JsonObject {
  const { on, url } = world;
  const page = `${url}/bank/consents/${consent.state}`;
  const rawConsent =
    on("raw-consent-always") || requestInfo.flags?.includes("Return.Raw.Consent")
      ? rawConsentOf(consent, world)
      : undefined;
  const additionalData = rawConsent === undefined ? undefined : { rawConsent };
  if (on("no-links")) return { additionalData };
  return {
    consentRequestId: consent.consentRequestId,
    aspspSCAApproach: "REDIRECT",
    _links: {
      scaRedirect: on("link-as-object") ? { href: page } : page,
      help: on("extra-members") ? `${url}/help` : undefined,
    },
    additionalData,
  };
}

function open(product: Product, bank: Bank, { requestInfo, payments }: Body, world: World): Consent {
  const consent = {
    product,
    bank,
    state: randomUUID(),
    consentRequestId: world.on("consent-id-per-day") ? `C${world.today()}` : randomUUID(),
    redirectUri: requestInfo.tppRedirectURI ?? world.redirectUri,
    endToEndId: payments.endToEndIdentification ?? "",
  };
  world.consentsByState.set(consent.state, consent);
  return consent;
}

export function createConsent(product: Product, body: Body, world: World): JsonObject {
  const { on, consentsByRequestId, endToEndIds } = world;
  const requestId = String(body.requestInfo.xRequestId).toLowerCase();
  const earlier =
    on("request-id-reusable") || !body.requestInfo.xRequestId ? undefined : consentsByRequestId.get(requestId);
  if (earlier && on("replayed-repeats")) return consentAnswer(earlier, body, world);
  if (earlier) refuse("FORMAT_ERROR", "This xRequestId was used before", "/requestInfo/xRequestId");

  const bank = bankOf(body, world);
  checkConsent({ ...body, product, bank }, world);
  const consent = open(product, bank, body, world);
  consentsByRequestId.set(requestId, consent);
  if (bank.uniqueEndToEndId) endToEndIds.set(`${bank.id} ${consent.endToEndId}`, true);
  return consentAnswer(consent, body, world);
}

/** Looks at nothing but the request id, as a server of prepared answers may. */
export function preparedConsent(requestId: unknown, world: World): JsonObject {
  const [bank] = world.banks;
  if (!bank || requestId !== PREPARED_REQUEST.requestInfo.xRequestId)
    refuse("NOT_FOUND", "There is no prepared answer");
  const body = { requestInfo: {}, payments: {} };
  const consent = Object.assign(open("sepa", bank, body, world), { consentRequestId: "PREPARED" });
  return { ...consentAnswer(consent, body, world), originalRequestInfo: { xRequestId: requestId } };
}

/** Records the customer's decision, and gives the address that the browser goes back to. */
export function decide(consent: Consent, approves: boolean, { on }: World): string {
  if (approves) consent.code ??= randomUUID();
  const back = new URL(consent.redirectUri);
  const result = new URLSearchParams({
    ...(approves ? { code: consent.code ?? "" } : { error: "access_denied" }),
    state: consent.state,
  });
  if (on("redirect-without-code")) return back.href;
  if (on("fragment-redirect")) back.hash = result.toString();
  else back.search = [back.search, result.toString()].filter(Boolean).join("&");
  return back.href;
}

function statusAfter(readings: number, { on }: World): string {
  const status = readings === 0 ? "ACTC" : readings > 1 && on("status-reverts") ? "PDNG" : "ACSC";
  return on("status-lower-case") ? status.toLowerCase() : status;
}

function approvedConsent(product: Product, body: Body, world: World): Consent {
  const { on } = world;
  const bank = bankOf(body, world);
  const given = new URLSearchParams(String(body.requestInfo.authorization));
  const consent = world.consentsByState.get(given.get("state") ?? "");
  if (!consent && on("unknown-authorisation-pending")) return open(product, bank, { ...body, payments: {} }, world);
  const isApproved = consent?.code === given.get("code") || on("denial-ignored");
  if (consent?.product === product && consent.bank === bank && isApproved) return consent;
  return refuse("PROVIDER_ERROR", "The bank does not know this authorisation");
}

export function redeem(product: Product, body: Body, world: World): JsonObject {
  const { on } = world;
  const consent = approvedConsent(product, body, world);
  const isRepeat = consent.payment !== undefined && !on("authorisation-reusable");
  if (isRepeat && !on("replayed-repeats")) refuse("PROVIDER_ERROR", "This authorisation has been used");
  const payment = (isRepeat ? consent.payment : undefined) ?? {
    consent,
    consentId: randomUUID(),
    paymentId: randomUUID(),
    readings: 0,
  };
  consent.payment = payment;
  world.payments.set(on("ids-mixed-up") ? consent.consentRequestId : payment.consentId, payment);
  world.paymentsById.set(payment.paymentId, payment);
  return {
    consent: {
      consentId: payment.consentId,
      consentRequestId: on("redemption-new-request-id") ? randomUUID() : consent.consentRequestId,
      signatureStatus: consent.bank.profile === "CMA9" ? "VALID" : undefined,
    },
    transfer: { paymentId: payment.paymentId, transactionStatus: statusAfter(payment.readings, world) },
  };
}

function paymentOf(body: Body, world: World): Payment {
  const payment = world.payments.get(body.requestInfo.consentId ?? "");
  if (payment?.consent.bank === bankOf(body, world)) return payment;
  return refuse("FORMAT_ERROR", "There is no such consent", "/requestInfo/consentId");
}

export function paymentStatus(product: Product, body: Body, world: World): JsonObject {
  const payment = world.on("status-ignores-consent")
    ? world.paymentsById.get(body.paymentId ?? "")
    : paymentOf(body, world);
  if (payment?.consent.product !== product || payment.paymentId !== body.paymentId) {
    refuse("FORMAT_ERROR", "There is no such payment", "/paymentId");
  }
  return { payments: { transactionStatus: statusAfter((payment.readings += 1), world) } };
}

export function rawConsent(body: Body, world: World): JsonObject {
  return { rawConsent: rawConsentOf(paymentOf(body, world).consent, world) };
}
