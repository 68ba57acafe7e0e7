import { z } from "zod";
import { amount, currency, flag, headers, httpUrl, iban, keyPair, secret, text } from "../../harness/target/fields.js";

export const CORE_PRODUCTS = [
  "sepa-credit-transfers",
  "instant-sepa-credit-transfers",
  "target-2-payments",
  "cross-border-credit-transfers",
] as const;

export const FREQUENCIES = [
  "Daily",
  "Weekly",
  "EveryTwoWeeks",
  "Monthly",
  "EveryTwoMonths",
  "Quarterly",
  "SemiAnnual",
  "Annual",
  "MonthlyVariable",
] as const;

const products = z.array(text());

const payments = z.strictObject({
  single: products.default(["sepa-credit-transfers"]).describe("Products under /payments; pain.001-* ones are XML"),
  bulk: products.default([]).describe("Products under /bulk-payments"),
  periodic: products.default([]).describe("Products under /periodic-payments"),
  products: z
    .record(
      z.string(),
      z.strictObject({
        like: z.enum(CORE_PRODUCTS).optional().describe("The core product whose structure and limits it has"),
        currency: currency().optional(),
        fields: z
          .record(z.string(), z.unknown())
          .optional()
          .describe("Members that every payment of it carries; {{today}} and {{nextBusinessDay}} are filled in"),
      }),
    )
    .default({})
    .describe("What a product needs beyond the core structure, by product name"),
  optionalMembers: z
    .array(text())
    .default([])
    .describe("Mandatory members that the bank documents as optional, such as creditorName"),
  futureDated: flag().default(false).describe("Single payments take requestedExecutionDate"),
  bulkExecution: z
    .array(z.enum(["date", "time"]))
    .default([])
    .describe("What a bulk payment can be scheduled by"),
  frequencies: z.array(z.enum(FREQUENCIES)).min(1).default(["Monthly"]),
  executionRules: z.array(z.enum(["following", "preceding"])).default([]),
  cancellation: flag().default(false).describe("Payments can be cancelled with DELETE"),
  idempotentRequestId: flag().default(false).describe("A repeated X-Request-ID returns the first result"),
});

const accounts = z.strictObject({
  consentModels: z.array(z.enum(["dedicated", "bank-offered", "global", "account-list"])).default(["dedicated"]),
  bookingStatuses: z.array(z.enum(["booked", "pending", "both", "information"])).default(["booked"]),
  transactionDetails: flag().default(false),
  cardAccounts: flag().default(false),
  trustedBeneficiaries: flag().default(false),
  multipleConsents: flag().default(false).describe("Recurring consents live side by side"),
});

const oauth = z.strictObject({
  mode: z.enum(["pre-step", "integrated"]).describe("integrated takes the place of the redirect approach"),
  clientId: text().optional().describe("By default the organizationIdentifier of the client certificate"),
  clientSecret: secret().optional().describe("Where the token endpoint does not use mutual TLS"),
  metadataUrl: text().optional().describe("Server metadata, as a URL or path; by default the scaOAuth link"),
  authorisationUrl: text().optional().describe("A URL or path, where there is no metadata"),
  tokenUrl: text().optional().describe("A URL or path, where there is no metadata"),
  scaOAuthLink: z.enum(["metadata", "authorisation"]).default("metadata").describe("What the link leads to"),
  grant: z
    .enum(["authorization_code", "client_credentials"])
    .default("authorization_code")
    .describe("For the pre-step"),
  scope: text().optional().describe("For the pre-step"),
  accessToken: secret().optional().describe("A ready pre-step token, in place of a grant"),
  earlyTokenStatus: z.literal(403).optional().describe("The bank documents refusing a token sent before SCA"),
});

const psu = z.strictObject({
  id: text().optional().describe("Sent as PSU-ID"),
  idType: text().optional(),
  corporateId: text().optional(),
  password: secret().optional(),
  otp: secret().optional(),
  method: text().optional().describe("The authenticationMethodId to pick; by default the first"),
  decoupledMethod: text().optional().describe("The authenticationMethodId that switches to the bank's app"),
});

const identity = z.strictObject({
  tls: keyPair.optional().describe("Its QWAC"),
  seal: keyPair.optional().describe("Its QSEAL"),
  headers: headers().optional().describe("Headers that replace the target's"),
});

export const berlinGroupSettings = z.strictObject({
  version: text(z.string().regex(/^1\.3\.([4-9]|1[0-4])$/, "must be a version from 1.3.4 to 1.3.14"))
    .optional()
    .describe("The edition that the bank implements; code lists follow it"),
  pathPrefix: text(z.string()).default("/v1").describe("Between the base URL and /payments, /consents and the rest"),
  services: z.array(z.enum(["payments", "accounts", "funds"])).default(["payments", "accounts", "funds"]),
  payments: payments.prefault({}),
  accounts: accounts.prefault({}),
  funds: z
    .strictObject({
      consent: z
        .enum(["none", "extended", "given"])
        .default("none")
        .describe(
          "Consent-ID on a funds check: none, one made through /v2/consents/confirmation-of-funds, or consentId",
        ),
      consentId: secret().optional(),
    })
    .prefault({}),
  signingBaskets: flag().default(false),
  sca: z
    .strictObject({
      approaches: z
        .array(z.enum(["redirect", "embedded", "decoupled"]))
        .min(1)
        .default(["redirect"])
        .describe("The first is used wherever a check needs any"),
      redirectUri: httpUrl().default("https://tpp.example/callback").describe("Never called"),
      oauth: oauth.optional(),
    })
    .prefault({}),
  signatures: z
    .strictObject({
      required: flag().default(false).describe("The bank refuses unsigned requests"),
      seal: keyPair.optional().describe("The QSEAL; requests are signed when it is set"),
      algorithm: z.enum(["sha256", "sha512"]).default("sha256"),
      alsoSign: z.array(text()).default([]).describe("Headers that the bank wants signed beyond those of IG 12.2"),
    })
    .prefault({}),
  responseHeaders: z.array(text()).default([]).describe("Headers that the bank promises on every payment initiation"),
  extraCodes: z
    .record(z.string(), z.array(z.int()))
    .default({})
    .describe("Message codes that the bank documents beyond the standard's, each with its HTTP statuses"),
  psu: psu.prefault({}).describe("The test customer"),
  testData: z
    .strictObject({
      accounts: z
        .array(z.strictObject({ iban: iban(), currency: currency().default("EUR"), balance: amount().optional() }))
        .default([])
        .describe("The customer's accounts. The first pays; balance is what a funds check sees"),
      creditorIban: iban().optional().describe("Receives every payment that is authorised"),
      maskedPan: text().optional().describe("One of the customer's cards"),
      consentId: secret().optional().describe("A valid consent to read accounts with, in place of a new one"),
      multilevel: z
        .strictObject({ iban: iban(), signers: z.array(psu).min(2) })
        .optional()
        .describe("An account whose payments need all these signers"),
    })
    .prefault({}),
  identities: z
    .strictObject({
      secondTpp: identity.optional().describe("Another TPP with all roles"),
      expired: identity.optional().describe("This TPP with expired certificates"),
      wrongRole: identity.optional().describe("A TPP with the role PSP_IC alone"),
    })
    .prefault({}),
});

export type BerlinGroupSettings = z.output<typeof berlinGroupSettings>;
export type Psu = z.output<typeof psu>;
export type IdentityName = keyof BerlinGroupSettings["identities"];
