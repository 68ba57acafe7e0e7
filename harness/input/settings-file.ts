import { isNumber, LosslessNumber } from "lossless-json";
import { type Document, isMap, isNode, isScalar, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { InputError, messageOf } from "./errors.js";
import { refuseDeepNesting, toStrictJson } from "./json-file.js";
import { LIMITS } from "./limits.js";
import { placeAt, readTextFile } from "./text-file.js";

export type SettingPath = z.core.$ZodIssue["path"];

/** A file that people edit by hand: a target, a profile or a list of waivers. */
export interface SettingsFile {
  data: unknown;
  /** `file:line:column` of a setting, or undefined when the file does not have it. */
  locate(path: SettingPath): string | undefined;
}

export async function readSettingsFile(file: string): Promise<SettingsFile> {
  const { text: saved, guessedAtLine } = readTextFile(file, LIMITS.settingsFileBytes);
  const isJson = /^\s*(\/[/*]|\{\s*("|\/[/*]))/.test(saved);
  if (isJson) refuseDeepNesting(file, saved);
  else refuseDeepYaml(file, saved);
  // JSON is YAML, and the YAML parser knows where each value stands.
  const text = (isJson ? await toStrictJson(file, saved) : saved).replace(/\r(?!\n)/g, "\n");
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: "error" });
  const [error] = document.errors;
  if (error) {
    const hint = /\$\{/.test(text.slice(error.pos[0] - 2, error.pos[0] + 2)) ? '. Put "${NAME}" in quotes here' : "";
    // The parser's message may quote the source, and the source may be a secret.
    const cause = error.message.replace(/(:| sequence| character) .*$/s, (_, word: string) =>
      word === ":" ? "" : word,
    );
    throw new InputError(`${file}:${placeAt(text, error.pos[0])}: ${cause}${hint}`);
  }

  visit(document, {
    Scalar(_, node) {
      if (guessedAtLine && typeof node.value === "string" && /[^\0-\x7f]/.test(node.value)) {
        const place = placeAt(text, node.range?.[0] ?? 0);
        throw new InputError(
          `${file}:${place}: this value is not UTF-8, so its letters are ambiguous. Save the file as UTF-8.`,
        );
      }
      // 10.10 and 012345 would lose digits as numbers.
      if (typeof node.value === "number" && node.source && node.source !== String(node.value)) {
        node.value = isNumber(node.source) ? new LosslessNumber(node.source) : node.source;
      }
    },
    Alias(_, node, ancestors) {
      const anchored = node.resolve(document);
      if (anchored && ancestors.includes(anchored))
        throw new InputError(`${file}: the alias *${node.source} contains itself`);
    },
  });

  return {
    data: toData(file, document),
    locate(path) {
      const offset = offsetOf(document, path);
      return offset === undefined ? undefined : `${file}:${placeAt(text, offset)}`;
    },
  };
}

function refuseDeepYaml(file: string, text: string): void {
  const { nesting } = LIMITS;
  if (new RegExp(`^[ -]{${nesting * 4}}|(?:[[{](?:[\\w"' ]{1,20}:)?\\s*){${nesting}}`, "m").test(text)) {
    throw new InputError(`${file}: nested deeper than the limit of ${nesting} levels`);
  }
}

function toData(file: string, document: Document): unknown {
  try {
    return document.toJS({ maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    const cause = messageOf(error);
    const overLimit = `its aliases expand more than the limit of ${LIMITS.yamlAliases} times`;
    throw new InputError(`${file}: ${cause.includes("Excessive alias") ? overLimit : cause.replace(/: .*/s, "")}`);
  }
}

function offsetOf(document: Document, path: SettingPath): number | undefined {
  const parent = path.length > 1 ? document.getIn(path.slice(0, -1), true) : document.contents;
  const node: unknown = isMap(parent)
    ? parent.items.find(({ key }) => isScalar(key) && String(key.value) === String(path.at(-1)))?.key
    : document.getIn(path, true);
  return isNode(node) ? node.range?.[0] : undefined;
}
