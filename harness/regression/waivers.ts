import { existsSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../input/errors.js";
import { readSettingsFile } from "../input/settings-file.js";
import { didYouMean } from "../input/suggest.js";
import { validateSettings } from "../input/validate.js";
import {
  type Finding,
  generalPointer,
  type RequirementResult,
  type RunResults,
  type WaiverNotice,
} from "../runner/results.js";
import { settle } from "../runner/verdict.js";
import { text } from "../target/fields.js";
import { wouldShow } from "./retested.js";

const waiver = z.strictObject({
  check: text().describe("The id of a check or rule"),
  operation: text().optional().describe("Only findings on this operation"),
  pointer: text(z.string().regex(/^(\/|$)/, "must be a JSON pointer such as /balances/*/balanceType"))
    .optional()
    .describe("Only findings at this place in a body; * stands for any array index"),
  case: text().optional().describe("Only findings of this case"),
  reason: text().describe("Why the deviation is accepted"),
  expires: text(z.iso.date("must be a date written as YYYY-MM-DD"))
    .optional()
    .describe("The last day on which it holds"),
});

export const waiverFileSchema = z.strictObject({
  $schema: z.string().optional(),
  formatVersion: z.literal(1).default(1),
  waivers: z
    .array(waiver)
    .nullish()
    .transform((list) => list ?? []),
});

export type Waiver = z.output<typeof waiver>;

/** @param ids The requirements that exist. @param mayBeNew The file is about to be written, so it need not exist. */
export async function readWaivers(file: string, ids: readonly string[], mayBeNew = false): Promise<Waiver[]> {
  if (mayBeNew && !existsSync(file)) return [];
  const source = await readSettingsFile(file);
  const placeOf = (path: PropertyKey[]): string => source.locate(path) ?? source.locate(path.slice(0, -1)) ?? file;
  const { waivers } = validateSettings(waiverFileSchema, source.data ?? {}, placeOf);
  waivers.forEach(({ check }, index) => {
    if (ids.includes(check)) return;
    throw new InputError(
      `${placeOf(["waivers", index, "check"])}: there is no requirement "${check}".${didYouMean(check, ids)}`,
    );
  });
  return waivers;
}

export function covers(waiver: Waiver, id: string, finding: Finding): boolean {
  const { pointer } = finding;
  return (
    waiver.check === id &&
    (waiver.operation === undefined || waiver.operation === finding.operation) &&
    (waiver.case === undefined || waiver.case === finding.case) &&
    (waiver.pointer === undefined ||
      (pointer !== undefined && [pointer, generalPointer(pointer)].includes(waiver.pointer)))
  );
}

function hasExpired({ expires }: Waiver, today: string): boolean {
  return expires !== undefined && expires < today;
}

/** Marks the findings that a waiver in force covers. Any other finding under the same rule still counts. */
export function applyWaivers(result: RequirementResult, waivers: readonly Waiver[], today: string): RequirementResult {
  const inForce = waivers.filter((one) => one.check === result.id && !hasExpired(one, today));
  if (inForce.length === 0) return result;
  const findings = result.findings.map((finding) => {
    const match = inForce.find((one) => covers(one, result.id, finding));
    return match ? { ...finding, waived: { reason: match.reason, expires: match.expires } } : finding;
  });
  return settle({ ...result, findings });
}

/** A waiver is stale only if this run could have seen its finding: a partial run proves nothing fixed. */
export function isStale(waiver: Waiver, run: RunResults): boolean {
  const result = run.results.find(({ id }) => id === waiver.check);
  if (!wouldShow(run, result, waiver.operation)) return false;
  return !result.findings.some((finding) => covers(waiver, result.id, finding));
}

export function waiverNotices(waivers: readonly Waiver[], run: RunResults, today: string): WaiverNotice[] {
  return waivers.flatMap((one): WaiverNotice[] => {
    if (isStale(one, run)) return [{ ...one, state: "stale" }];
    return hasExpired(one, today) ? [{ ...one, state: "expired" }] : [];
  });
}
