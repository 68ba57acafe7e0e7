import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../input/errors.js";
import { parseJsonFile } from "../input/json-file.js";
import { isObject } from "../input/json.js";
import { LIMITS } from "../input/limits.js";
import { readTextFile } from "../input/text-file.js";
import { validateSettings } from "../input/validate.js";
import {
  type Finding,
  FORMAT_VERSION,
  type PaymentTotals,
  type RequirementResult,
  type RunResults,
  type Status,
  STATUSES,
} from "../runner/results.js";
import { OVERVIEW_FILES, REPORT_FILES } from "./formats.js";

/** Makes a member that is added to the type, and not here, a compile error. */
type Shape<T> = Record<keyof T, z.ZodType>;

const text = z.string();
const count = z.int().min(0);
const level = z.enum(["must", "should", "may"]);
const entries = z.array(count).describe("Exchanges, counted from 0, in the HAR written or read");
const place = { operation: text.optional(), pointer: text.optional(), case: text.optional() };

const finding = z
  .looseObject({
    message: text,
    level,
    ...place,
    expected: text.optional(),
    actual: text.optional(),
    count: count.describe("How often it was seen"),
    entries,
    setup: entries.optional().describe("The exchanges that led up to it"),
    request: z
      .looseObject({ entry: count, method: text, url: text, body: text.optional(), curl: text })
      .optional()
      .describe("The smallest request that shows it"),
    origin: z
      .looseObject({
        check: text,
        case: text.optional(),
        draw: z.looseObject({ index: z.int(), path: text }).optional(),
      })
      .optional()
      .describe("The case that sent the request; with the seed, enough to generate it again"),
    waived: z.looseObject({ reason: text, expires: text.optional() }).optional(),
  } satisfies Shape<Finding>)
  .meta({ id: "finding" });

const requirement = z.looseObject({
  id: text,
  level,
  source: text.describe("The clause"),
  implied: z.literal(true).optional().describe("The clause implies the duty, and does not state it"),
  title: text,
  service: text,
  kind: z.enum(["check", "rule"]),
  status: z.enum(STATUSES),
  reason: text.optional().describe("Why it is blocked, not applicable or in error"),
  findings: z.array(finding),
  notes: z.array(finding).describe("Observations that count against nothing"),
  untested: z.array(z.looseObject({ reason: text, case: text.optional(), blockedBy: text.optional() })),
  error: text.optional().describe("Set when the tool itself failed here"),
  operations: z.array(text).optional().describe("The operations whose exchanges a rule judged"),
  judged: count.describe("Cases that a check tested, or exchanges that a rule judged"),
  entries,
  durationMs: z.number().min(0),
  repeat: text.optional().describe("The command that shows its findings again"),
} satisfies Shape<RequirementResult>);

const target = z.looseObject({
  name: text,
  suite: text,
  standard: text,
  version: text.optional(),
  baseUrl: text,
  environment: text,
  profile: text.optional(),
  file: text.optional().describe("The target file, relative to the results"),
  flags: z.looseObject({}).optional().describe("The flags that overrode the target file"),
} satisfies Shape<RunResults["target"]>);

const waiverNotice = {
  check: text,
  ...place,
  reason: text,
  expires: text.optional(),
  state: z.enum(["stale", "expired"]),
};

const resultsSchema: z.ZodType<RunResults> = z
  .looseObject({
    formatVersion: z.literal(FORMAT_VERSION),
    verdict: z.enum(["conformant", "nonconformant", "incomplete"]),
    cause: text.optional().describe("What stopped the whole run"),
    interrupted: z.literal(true).optional(),
    mode: z.enum(["run", "audit"]),
    tool: z.looseObject({ name: text, version: text }),
    target,
    seed: z.int(),
    startedAt: z.iso.datetime({ offset: true, error: "must be a date and time such as 2026-01-31T12:00:00Z" }),
    durationMs: z.number().min(0),
    requests: count.describe("Exchanges sent or read"),
    selection: z
      .looseObject({ only: z.array(text), skip: z.array(text), leftOut: count })
      .optional()
      .describe("Present when requirements were left out"),
    shard: z.looseObject({ index: count, count }).optional(),
    inputs: z
      .array(z.looseObject({ file: text, firstEntry: count, entries: count, skipped: count }))
      .optional()
      .describe("The recordings of an audit; entries are numbered on from one file to the next"),
    created: z
      .record(text, z.looseObject({ created: count, removed: count }))
      .optional()
      .describe("What the run created at the bank, by kind"),
    payments: z
      .looseObject({
        made: count,
        executed: count.describe("Settled, or accepted for execution and not cancelled"),
        amounts: z.record(text, text).describe("The total of those executed, by currency"),
        unauthorised: count.describe("Those executed that the run had not authorised"),
        unknown: count.describe("Those whose fate the bank did not show"),
      } satisfies Shape<PaymentTotals>)
      .optional()
      .describe("What became of the payments that the run made"),
    waivers: z.array(z.looseObject(waiverNotice)).optional().describe("Stale and expired waivers"),
    unmatchedWaivers: z
      .array(z.looseObject(waiverNotice).omit({ state: true }))
      .optional()
      .describe("In a shard: the waivers that matched nothing"),
    warnings: z.array(text).optional().describe("Flaws of the input that did not stop the run"),
    counts: z.looseObject(
      Object.fromEntries(STATUSES.map((status) => [status, count])) as Record<Status, typeof count>,
    ),
    results: z.array(requirement),
  } satisfies Shape<RunResults>)
  .meta({ title: "psd2-conformance results.json" });

/** The content of schemas/results.schema.json. */
export function resultsJsonSchema(): object {
  return z.toJSONSchema(resultsSchema, { target: "draft-7" });
}

function locate(fileOrFolder: string): string {
  if (!existsSync(fileOrFolder) || !statSync(fileOrFolder).isDirectory()) return fileOrFolder;
  const file = join(fileOrFolder, REPORT_FILES.json);
  if (existsSync(file) || !existsSync(join(fileOrFolder, OVERVIEW_FILES.json))) return file;
  throw new InputError(`${fileOrFolder}: holds the runs of several targets. Name the folder of one of them.`);
}

/** Reads a `results.json`, given the file or its folder. Members that it does not know are kept. */
export async function readResults(fileOrFolder: string): Promise<RunResults> {
  const file = locate(fileOrFolder);
  const { text, guessedAtLine } = readTextFile(file, LIMITS.harFileBytes);
  if (guessedAtLine) throw new InputError(`${file}:${guessedAtLine}: not UTF-8, so it was changed after the run`);
  const data = await parseJsonFile(file, text);
  if (!isObject(data) || typeof data.formatVersion !== "number") {
    throw new InputError(`${file}: not the ${REPORT_FILES.json} of a run (it has no formatVersion)`);
  }
  if (data.formatVersion > FORMAT_VERSION) {
    const versions = `format ${data.formatVersion}, and this version reads format ${FORMAT_VERSION}`;
    throw new InputError(`${file}: written in ${versions}. Update psd2-conformance to read it.`);
  }
  if ("targets" in data && !("results" in data)) {
    throw new InputError(`${file}: sums up several targets. Name the ${REPORT_FILES.json} of one of them.`);
  }
  return validateSettings(resultsSchema, data, () => file);
}
