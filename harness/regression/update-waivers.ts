import { existsSync } from "node:fs";
import { isSeq, parseDocument } from "yaml";
import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { readTextFile } from "../input/text-file.js";
import { writeFileAtomically } from "../input/write-file.js";
import { generalPointer, type RunResults } from "../runner/results.js";
import { covers, isStale, type Waiver } from "./waivers.js";

const NEW_YAML = `# Known deviations. Replace each "To review" with why it is accepted; add expires: YYYY-MM-DD to look at it again.
formatVersion: 1
waivers:
`;
const NEW_JSON = `{\n  "formatVersion": 1,\n  "waivers": []\n}\n`;

export interface WaiverUpdate {
  waivers: Waiver[];
  added: number;
  removed: number;
}

/** Adds a waiver for each finding that has none and drops the stale ones. Reasons, expiries and comments stay. */
export async function updateWaivers(file: string, before: readonly Waiver[], run: RunResults): Promise<WaiverUpdate> {
  const stale = before.flatMap((waiver, index) => (isStale(waiver, run) ? [index] : []));
  const kept = before.filter((_, index) => !stale.includes(index));
  const added: Waiver[] = [];
  for (const { id, findings } of run.results) {
    for (const finding of findings) {
      if ([...kept, ...added].some((waiver) => covers(waiver, id, finding))) continue;
      const { operation, pointer, case: name, message } = finding;
      added.push({
        check: id,
        operation,
        pointer: pointer && generalPointer(pointer),
        case: name,
        reason: `To review: ${message}`,
      });
    }
  }

  const saved = existsSync(file) ? readTextFile(file, LIMITS.settingsFileBytes).text : "";
  const isJson = saved.trim() === "" ? /\.jsonc?$/i.test(file) : /^\s*(\/[/*]|\{)/.test(saved);
  const text = saved.trim() === "" ? (isJson ? NEW_JSON : NEW_YAML) : saved;
  if (text !== saved || stale.length + added.length > 0) {
    writeFileAtomically(file, isJson ? await editJson(text, stale, added) : editYaml(file, text, stale, added));
  }
  return { waivers: [...kept, ...added], added: added.length, removed: stale.length };
}

function editYaml(file: string, text: string, stale: number[], added: Waiver[]): string {
  const document = parseDocument(text);
  if (!isSeq(document.get("waivers"))) document.set("waivers", document.createNode([]));
  const list = document.get("waivers");
  if (!isSeq(list)) throw new InputError(`${file}: waivers must be a list`);
  list.items = [
    ...list.items.filter((_, index) => !stale.includes(index)),
    ...added.map((waiver) => document.createNode(waiver)),
  ];
  list.flow = list.items.length === 0;
  return document.toString({ lineWidth: 0 });
}

async function editJson(text: string, stale: number[], added: Waiver[]): Promise<string> {
  const { applyEdits, modify } = await import("jsonc-parser");
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  const edits = [
    ...stale.toReversed().map((index) => [index, undefined] as const),
    ...added.map((waiver) => [-1, waiver] as const),
  ];
  return edits.reduce(
    (edited, [index, value]) => applyEdits(edited, modify(edited, ["waivers", index], value, { formattingOptions })),
    text,
  );
}
