import { z } from "zod";
import { number, secret, text } from "../../harness/target/fields.js";
import { httpCall } from "../../harness/target/schema.js";

function digits(count: number, name: string): z.ZodType<string> {
  const shape = z.string().regex(new RegExp(`^\\d{${count}}$`), `must be ${name} of ${count} digits`);
  return text(z.preprocess((value) => (typeof value === "string" ? value.replace(/\s/g, "") : value), shape));
}

const identityNumber = (): z.ZodType<string> => digits(11, "an identity number");

const cadastreId = (): z.ZodType<string> =>
  text(z.string().regex(/^\d{4}(-\d+){4}$/, "must be municipality-holding-unit-lease-section, such as 0301-1-1-0-0"));

const pointer = (assumed: string): z.ZodDefault<z.ZodString> =>
  z
    .string()
    .regex(/^(\/|$)/, `must be a JSON pointer such as ${assumed}`)
    .default(assumed);

const client = z.strictObject({ clientId: text(), clientSecret: secret() });

const testCase = z.strictObject({
  broker: digits(9, "an organisation number"),
  buyer: identityNumber(),
  property: cadastreId(),
  contracts: number(z.int().min(0)).optional().describe("How many contracts a request gives, if you know"),
  brokerFlow: z.enum(["DIGITAL", "PAPER"]).optional().describe("The broker's registration method, if you know"),
});

const body = z.record(z.string(), z.unknown()).optional().describe("The body, with {{variables}}");
const trigger = z.array(httpCall).min(1).optional();

export const epsSettings = z.strictObject({
  clientId: text().optional(),
  clientSecret: secret().optional(),
  tokenUrl: text().default("/authentication/v2/token").describe("A URL, or a path from the base URL's origin"),
  username: text().optional().describe("A user for the trusted and password grants"),
  password: secret().optional(),
  otherBank: client.optional().describe("The client of another bank"),
  clientWithoutAccess: client.optional().describe("A client that has not been granted EPS"),

  testCases: z
    .strictObject({
      ready: testCase.optional().describe("An Ambita broker's settlement that is complete enough to be a contract"),
      notReady: testCase.optional().describe("An Ambita broker's settlement that still lacks data"),
      signed: testCase.optional().describe("An Ambita broker's settlement with a signed contract"),
      external: testCase.optional().describe("A settlement at an external broker that takes contract requests"),
      intentionOnly: testCase.optional().describe("A settlement at an external broker that does not"),
    })
    .prefault({}),
  unknownBuyer: identityNumber().optional().describe("A person who buys nothing; by default a synthetic number"),
  unknownProperty: cadastreId().optional().describe("A well-formed id that the land register lacks"),

  requests: z
    .strictObject({
      contract: z
        .strictObject({
          path: text(z.string().startsWith("/")).default("/v1/purchasecontractrequests"),
          json: body,
        })
        .prefault({}),
      intention: z.strictObject({ json: body }).prefault({}),
      shortcut: z.strictObject({ method: z.enum(["POST", "PUT", "PATCH"]).default("POST"), json: body }).prefault({}),
      events: z
        .strictObject({
          startAfter: text().optional().describe("An event id, to pass over a long history"),
          time: text().optional().describe("fromeventcreated, made of {{created}}, {{date}} and {{time}}"),
          settlementParameter: text().optional().describe("The query parameter that filters by settlement"),
        })
        .prefault({}),
    })
    .prefault({})
    .describe("How requests are written. Ambita has not published this, so the defaults are our assumption"),

  pointers: z
    .strictObject({
      contract: z
        .strictObject({
          settlement: pointer("/settlementUniqueIdentifier"),
          brokerReference: pointer("/brokerReference"),
          dataLink: pointer("/settlementLink"),
          pdfLink: pointer("/purchaseContractPdfLink"),
          address: pointer("/address"),
        })
        .prefault({}),
      intentionState: pointer("/status"),
      eventList: pointer("/_embedded/events"),
      event: z
        .strictObject({
          id: pointer("/id"),
          type: pointer("/type"),
          code: pointer("/code"),
          created: pointer("/created"),
          settlement: pointer("/settlementuid"),
          request: pointer("/requestUid"),
        })
        .prefault({}),
    })
    .prefault({})
    .describe("Where responses hold what Ambita describes but does not name. The defaults are our assumption"),

  triggers: z
    .strictObject({
      answer: trigger.describe("Makes the external broker answer; leave it out if it answers by itself"),
      changeContract: trigger.describe("Changes important contract data of testCases.ready"),
      signContract: trigger.describe("Adds or replaces the signed contract of testCases.ready"),
      changeFlow: trigger.describe("Sets the broker's registration method in testCases.external to {{flow}}"),
    })
    .prefault({})
    .describe("HTTP calls that make a test broker act"),
});

export type EpsSettings = z.output<typeof epsSettings>;
export type TestCaseName = keyof EpsSettings["testCases"];
export type TriggerName = keyof EpsSettings["triggers"];
export type Pointers = EpsSettings["pointers"];
