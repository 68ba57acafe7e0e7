import { z } from "zod";
import { amount, flag, headers, httpUrl, keyPair, number, path, text } from "./fields.js";

const browserStep = z.union([
  z.strictObject({ fill: text().describe("CSS selector"), with: text() }),
  z.strictObject({ select: text().describe("CSS selector"), with: text() }),
  z.strictObject({ click: text().describe("CSS selector") }),
  z.strictObject({ waitFor: text().describe("CSS selector") }),
  z.strictObject({ goto: text().describe("A URL, for a flow in which the bank gives no link") }),
]);

export const httpCall = z.strictObject({
  method: z.enum(["GET", "POST", "PUT", "PATCH", "DELETE"]).default("GET"),
  url: text().describe("A URL, or a path from the bank's origin"),
  headers: headers().optional(),
  json: z.unknown().optional().describe("A JSON body"),
  form: z.record(z.string(), text(z.string())).optional().describe("A form-encoded body"),
  save: z.record(z.string(), text()).optional().describe("New {{variables}}, each a JSON pointer into the answer"),
  when: z
    .record(z.string(), z.union([text(), z.array(text())]))
    .optional()
    .describe("Make the call only when these {{variables}} have one of these values"),
});

const customer = z
  .strictObject({
    browser: z
      .strictObject({
        steps: z.array(browserStep).min(1),
        executable: path().optional().describe("Chromium; by default the one on PATH"),
        headless: flag().default(true),
      })
      .optional()
      .describe("Steps in a real browser, starting at the bank's link"),
    http: z.array(httpCall).min(1).optional().describe("HTTP calls, for a test bank's back door"),
    module: path().optional().describe("A JavaScript module whose default export plays the customer"),
    person: flag().optional().describe("Print the link and wait for a person"),
  })
  .refine(
    (ways) => [ways.browser, ways.http, ways.module, ways.person].filter(Boolean).length === 1,
    "takes exactly one of browser, http, module and person",
  );

function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat("en", { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** The settings that every suite shares. Each suite adds a section of its own. */
export const commonSettings = z.strictObject({
  $schema: z.string().optional(),
  name: text().optional().describe("Shown in reports; by default the file's name"),
  suite: text().optional().describe("The standard to test against"),
  baseUrl: httpUrl().describe("Where the API is"),
  environment: z
    .enum(["sandbox", "production"])
    .default("sandbox")
    .describe("On production nothing under permit is allowed, and account holders' data is masked"),
  profile: text().optional().describe("A bundled dialect, or the path of a file with your own"),
  spec: path().optional().describe("The bank's own OpenAPI file"),
  timeZone: text(z.string().refine(isTimeZone, "must be a time zone such as Europe/Berlin"))
    .optional()
    .describe("The bank's time zone, which decides what today is"),
  headers: headers().default({}).describe("Sent with every request to the base URL's origin"),
  origins: z.array(httpUrl()).default([]).describe("Further origins that links and redirects may lead to"),
  tls: keyPair
    .extend({
      ca: path().optional().describe("A private certificate authority to trust, as PEM"),
      forwardHeader: text().optional().describe("Also send the certificate in this header, as a gateway would"),
    })
    .prefault({})
    .describe("The client certificate (QWAC)"),
  permit: z
    .strictObject({
      authorisePayments: flag().default(false).describe("Take payments through authorisation, which moves money"),
      wrongCredentials: flag().default(false).describe("Send a wrong password or OTP, which can lock the customer out"),
      replaceConsents: flag().default(false).describe("Authorise recurring consents; each ends the one before it"),
      exhaustAllowance: flag().default(false).describe("Use up a consent's daily allowance"),
    })
    .prefault({}),
  maxAmount: amount().default("10.00").describe("No valid payment is larger"),
  maxTotalAmount: amount()
    .optional()
    .describe("The most that one run may have executed; five times maxAmount, and at least 50.00"),
  customer: customer.optional().describe("Who plays the customer's part at the bank"),
  waivers: path().optional().describe("A file of known deviations"),
  maskPersonalData: flag().optional().describe("Mask account holders' data in reports; on for production"),
  only: z.array(text()).default([]).describe("Run only the requirements whose ids match one of these globs"),
  skip: z.array(text()).default([]).describe("Leave out the requirements whose ids match one of these globs"),
  seed: number(z.int()).optional(),
  cases: number(z.int().min(0)).default(3).describe("Random cases for each property, after its boundaries"),
  concurrency: number(z.int().min(1).max(256)).optional().describe("Requests in flight; 4, or 16 on loopback"),
  rate: number(z.number().min(0)).optional().describe("Requests a second; 5, or 0 (no limit) on loopback"),
  maxRequests: number(z.int().min(1)).optional().describe("A budget for the run, spent on boundaries first"),
  timeout: number(z.number().positive()).default(30).describe("Seconds for one whole exchange"),
  waitFor: number(z.number().positive()).default(30).describe("Seconds to poll for something that the bank does later"),
});

export type CommonSettings = z.output<typeof commonSettings>;
export type CustomerSettings = z.output<typeof customer>;
export type HttpCall = z.output<typeof httpCall>;
