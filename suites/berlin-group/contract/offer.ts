import { partsOf, propertyOf } from "../../../harness/contract/subschemas.js";
import type { Parameter, Schema } from "../../../harness/contract/types.js";
import { isSecretName } from "../../../harness/evidence/secrets.js";
import type { JsonObject } from "../../../harness/input/json.js";
import { env } from "../../../harness/target/draft-yaml.js";
import type { ApiFile, SuiteDraft } from "../../../harness/target/drafter.js";
import { CORE_PRODUCTS } from "../settings.js";
import type { Counterparts } from "./spec-review.js";

/** The calls without which a service cannot be tested. */
const SERVICES = {
  payments: ["initiatePayment"],
  accounts: ["createConsent", "getAccountList"],
  funds: ["checkAvailabilityOfFunds"],
};
const PAYMENT_SERVICES = { single: "payments", bulk: "bulk-payments", periodic: "periodic-payments" };
const CONSENT_MODELS = { dedicated: "accounts", global: "allPsd2", "account-list": "availableAccounts" };
const BOOKING_STATUSES = ["booked", "pending", "both", "information"];
/** Headers that the suite sends by itself, or that other settings bring. */
const SENT_ANYWAY =
  /^(X-Request-ID|Consent-ID|Accept|Content-Type|Authorization|Date|Digest|Signature|PSU-(ID|IP-Address)|TPP-(Redirect-URI|Signature-Certificate))$/i;

/** What a bank's OpenAPI file says that it offers, as settings. */
export function offerOf(file: ApiFile, all: Counterparts[]): SuiteDraft {
  const { prefix, services, toDo } = placeOf(all);
  const calls = all.filter((call) => prefixOf(call) === prefix || call.standard.operation.path.startsWith("/v2"));
  const callsOf = (id: string): Counterparts[] => calls.filter(({ standard }) => standard.operation.id === id);
  const offers = (id: string): boolean => callsOf(id).length > 0;
  const headers = calls
    .flatMap(({ bank }) => bank.operation.parameters)
    .filter((one) => one.in === "header" && one.required);
  const requires = (name: string): boolean => headers.some((header) => header.name.toLowerCase() === name);

  const { lists, isUnedited } = productsOf(callsOf("initiatePayment"));
  const own = [...new Set(Object.values(lists).flat())].filter(
    (product) => !CORE_PRODUCTS.some((core) => product.endsWith(core)),
  );
  const access = callsOf("createConsent").flatMap(({ bank }) =>
    memberOf(Object.values(bank.operation.requestBody?.content ?? {}), "access"),
  );
  const models = Object.entries(CONSENT_MODELS).flatMap(([model, member]) =>
    memberOf(access, member).length > 0 ? model : [],
  );
  const statuses = callsOf("getTransactionList").flatMap((call) => codesOf(call, /^bookingStatus$/));
  const [stated, edition] = versionOf(file);
  const further = furtherHeaders(headers);

  const berlinGroup = {
    version: edition,
    pathPrefix: prefix.replace(/^.*\}/, ""),
    services,
    payments: services.includes("payments") ? { ...lists, cancellation: offers("cancelPayment") } : undefined,
    accounts: services.includes("accounts")
      ? {
          consentModels: models.length > 0 ? models : undefined,
          bookingStatuses: statuses.length > 0 ? BOOKING_STATUSES.filter((one) => statuses.includes(one)) : undefined,
          transactionDetails: callsOf("getTransactionDetails").some(
            ({ bank }) => !/page\}$/i.test(bank.operation.path),
          ),
          cardAccounts: offers("getCardAccountList"),
          trustedBeneficiaries: offers("listOfTrustedBeneficiaries"),
        }
      : undefined,
    funds: { consent: offers("createConsentConfirmationOfFunds") ? "extended" : undefined },
    signingBaskets: offers("createSigningBasket"),
    signatures: { required: requires("signature") || undefined },
  };
  return {
    set: { headers: further.set, berlinGroup },
    suggested: {
      headers: further.suggested,
      berlinGroup: {
        payments: { products: Object.fromEntries(own.map((product) => [product, { like: CORE_PRODUCTS[0] }])) },
      },
    },
    notes: {
      berlinGroup:
        "What the bank's OpenAPI file offers. Banks often leave options of the official file in theirs: take out what this bank does not support, or its checks will fail.",
      "berlinGroup.version":
        stated && !edition ? `The file says ${stated}; the editions from 1.3.4 to 1.3.14 can be set.` : undefined,
      "berlinGroup.payments.single": isUnedited
        ? "The file lists no products, or all those of the official file, so it does not say which the bank has."
        : undefined,
    },
    toDo: [
      ...toDo,
      Object.keys(further.suggested).length > 0 &&
        `Give the headers that the bank requires: ${Object.keys(further.suggested).join(", ")}.`,
      requires("signature") && "Give the QSEAL under berlinGroup.signatures.seal.",
      requires("authorization") && "Some calls need a token: see berlinGroup.sca.oauth.",
      requires("psu-id") && "Name the test customer under berlinGroup.psu.",
      own.length > 0 && "Describe the bank's own products under berlinGroup.payments.products.",
      "Check the options under berlinGroup, and the SCA approaches, against the bank's documentation.",
    ].filter((line) => typeof line === "string"),
  };
}

/** What stands before the standard's own part of a path in the bank's file. */
function prefixOf({ bank, standard }: Counterparts): string {
  const ownLength = standard.operation.path.split("/").length - 2;
  const segments = bank.operation.path.split("/").filter(Boolean).slice(0, -ownLength);
  return segments.map((segment) => (/^\{(api.?)?version\}$/i.test(segment) ? "/v1" : `/${segment}`)).join("");
}

/** A target has one prefix, so where the services have several, the one with the most services is taken. */
function placeOf(calls: Counterparts[]): { prefix: string; services: string[]; toDo: string[] } {
  const servicesIn = (some: Counterparts[]): string[] =>
    Object.entries(SERVICES).flatMap(([service, ids]) =>
      ids.every((id) => some.some(({ standard }) => standard.operation.id === id)) ? service : [],
    );
  const [{ prefix, services } = { prefix: "/v1", services: [] }] = [...new Set(calls.map(prefixOf))]
    .map((one) => ({ prefix: one, services: servicesIn(calls.filter((call) => prefixOf(call) === one)) }))
    .sort((a, b) => b.services.length - a.services.length);
  const elsewhere = servicesIn(calls).filter((service) => !services.includes(service));
  const variablePart = /^.*\}/.exec(prefix)?.[0];
  const toDo = [
    variablePart !== undefined && `End baseUrl with your value for ${variablePart}.`,
    elsewhere.length > 0 && `Left out, since their paths do not start with ${prefix}: ${elsewhere.join(", ")}.`,
  ];
  return { prefix, services, toDo: toDo.filter((line) => typeof line === "string") };
}

function productsOf(initiations: Counterparts[]): { lists: Record<string, readonly string[]>; isUnedited: boolean } {
  let isUnedited = false;
  const productsIn = (call: Counterparts): string[] => {
    const literal = call.standard.parameters["payment-product"] ?? "{";
    if (!literal.startsWith("{")) return [literal];
    const codes = codesOf(call, /product/i);
    if (codes.length > 0 && !(codes.length === 8 && codes.includes("pain.001-target-2-payments"))) return codes;
    isUnedited = true;
    return [CORE_PRODUCTS[0]];
  };
  const lists = Object.entries(PAYMENT_SERVICES).map(([setting, service]) => {
    const calls = initiations.filter(({ standard }) => standard.parameters["payment-service"] === service);
    return [setting, [...new Set(calls.flatMap(productsIn))]] as const;
  });
  return { lists: Object.fromEntries(lists), isUnedited };
}

function codesOf({ bank }: Counterparts, name: RegExp): string[] {
  const schemas = bank.operation.parameters
    .filter((one) => name.test(one.name))
    .flatMap(({ schema }) => partsOf(schema));
  return schemas
    .flatMap((schema) => (schema.enum ?? []) as unknown[])
    .filter((code) => typeof code === "string")
    .filter(Boolean);
}

function memberOf(schemas: (Schema | undefined)[], name: string): Schema[] {
  return schemas.flatMap((schema) => partsOf(schema ?? {}, "with branches")).flatMap((part) => propertyOf(part, name));
}

/** The version that the file states, and the same if the suite knows that edition. */
function versionOf({ contract, description }: ApiFile): [stated?: string, edition?: string] {
  const stated = (/^v?(1\.3\.\d+)/.exec(contract.version) ?? /Framework Version (1\.3\.\d+)/.exec(description))?.[1];
  const patch = Number(stated?.split(".")[2]);
  return [stated, patch >= 4 && patch <= 14 ? stated : undefined];
}

/** A header is set where the file allows it one value only. */
function furtherHeaders(required: Parameter[]): { set: JsonObject; suggested: JsonObject } {
  const further = required.filter(({ name }) => !SENT_ANYWAY.test(name) && /^[\w-]+$/.test(name));
  const values = [...new Map(further.map((header) => [header.name.toLowerCase(), header])).values()].map(
    ({ name, schema }) => {
      const [only, other] = (schema.enum ?? []) as unknown[];
      const isFixed = typeof only === "string" && other === undefined && /^[ -~]+$/.test(only) && !isSecretName(name);
      return [name, isFixed ? only : env(name)] as const;
    },
  );
  return {
    set: Object.fromEntries(values.filter(([, value]) => typeof value === "string")),
    suggested: Object.fromEntries(values.filter(([, value]) => typeof value !== "string")),
  };
}
