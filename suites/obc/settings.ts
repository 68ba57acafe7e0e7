import { z } from "zod";
import { UUID } from "../../harness/contract/uuid.js";
import { flag, keyPair, secret, text } from "../../harness/target/fields.js";
import { profileNamed, PROFILES } from "./contract/profiles.js";

const members = z.record(z.string(), z.unknown());
const uri = text(z.string().refine((value) => URL.canParse(value), "must be an absolute URI"));

const product = z.strictObject({
  payments: members.optional().describe("Members that replace those in the payments object of the valid request"),
  request: members.optional().describe("The whole valid request, in place of the built-in one"),
});

const bank = z.strictObject({
  id: text(z.string().trim().regex(UUID, "must be a UUID")).describe("Its aspspId"),
  profile: z
    .preprocess((name) => profileNamed(name) ?? name, z.enum(PROFILES))
    .optional()
    .describe("Its API profile; by default the one in the list of banks"),
  sepa: product.optional().describe("Test SEPA payments here; the default when no product is named"),
  domestic: product.optional().describe("Test domestic payments here"),
  crossBorder: product.optional().describe("Test cross-border payments here"),
  instant: flag().optional().describe("Whether the bank takes SEPA_INSTANT"),
  futureDated: flag().optional().describe("Whether it allows an execution date"),
  standingOrders: flag().optional().describe("Whether it allows a schedule"),
  uniqueEndToEndId: flag().default(false).describe("It refuses an endToEndIdentification that was used before"),
  requires: z
    .array(text(z.string().regex(/^\/(payments|requestInfo)\/./, "must be a pointer such as /payments/debtorName")))
    .default([])
    .describe("Optional members of a SEPA consent that it insists on"),
  holidays: z
    .array(text(z.string().regex(/^(\d{4}-)?(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])$/, "must be YYYY-MM-DD or MM-DD")))
    .default([])
    .describe("Days that it refuses as an execution date"),
  credentials: z.record(z.string(), secret()).optional().describe("The customer's credentials, where it needs them"),
});

export const obcSettings = z.strictObject({
  redirectUri: uri.default("https://tpp.example/callback").describe("A tppRedirectURI that you have registered"),
  unregisteredRedirectUri: uri.optional().describe("One that you have not registered"),
  refunds: flag().optional().describe("Whether Mastercard has enabled the refund capability for you"),
  preparedAnswers: flag()
    .optional()
    .describe("The server replays prepared answers; by default true for Mastercard's own sandbox"),
  oauth1: keyPair
    .extend({ consumerKey: secret() })
    .refine(({ key, pkcs12 }) => key ?? pkcs12, "needs the signing key, as key or pkcs12")
    .optional()
    .describe("Sign each request with one-legged OAuth 1.0a"),
  banks: z.array(bank).default([]).describe("The banks to test through; by default a few from the list of banks"),
});

export type Settings = z.output<typeof obcSettings>;
export type BankSettings = z.output<typeof bank>;
