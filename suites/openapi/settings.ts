import { z } from "zod";
import { currency, secret, text } from "../../harness/target/fields.js";

const parameters = z.record(z.string(), text(z.string())).default({});
const operationGlobs = z.array(text()).default([]);

export const openapiSettings = z.strictObject({
  credentials: z
    .record(z.string(), secret())
    .default({})
    .describe("By the name of the security scheme: a token, an API key, or user:password"),
  parameters: parameters.describe("Values for path, query, header and cookie parameters, by name"),
  members: z
    .record(z.string(), z.unknown())
    .default({})
    .describe("Values for body members, by the end of their path, such as debtorAccount.iban"),
  omit: z.array(text()).default([]).describe("Optional parameters and members that are never sent"),
  operations: z
    .record(
      z.string(),
      z.strictObject({
        parameters: parameters.describe("Values for this operation alone"),
        body: z.unknown().optional().describe("Laid over each generated body"),
      }),
    )
    .default({})
    .describe("By operationId. An entry also lets a PUT, PATCH or DELETE change what the run did not create"),
  include: operationGlobs.describe('Test only these: globs over operationId, tag, or "GET /path"'),
  exclude: operationGlobs.describe("Send nothing to these"),
  changesNothing: operationGlobs.describe(
    "Operations that only read, whatever their method; production gets no other writes",
  ),
  makesPayments: operationGlobs.describe("Writes that make payments, although their names do not show it"),
  movesNoMoney: operationGlobs.describe('Writes that only look like payments; "*" for a mock'),
  currency: currency().default("EUR").describe("For fields that are recognisably currencies"),
});

export type OpenapiSettings = z.output<typeof openapiSettings>;
