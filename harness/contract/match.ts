import { decoded } from "./references.js";
import type { Operation, OperationMatch } from "./types.js";

const VERSION = /^(?:v\d+(?:[._-]\d+)*|\d{1,2}(?:\.\d{1,2}){1,2})$/i;

interface Segment {
  /** The texts that fit: a literal, or the codes of a leading parameter, which stands for several paths. */
  fixed?: Set<string>;
  /** Codes that make this template the likelier one, although others fit too. */
  preferred?: Set<string>;
  /** For a segment that mixes text and parameters, such as `{id}.json`: the texts around the parameters. */
  around?: string[];
  names: string[];
}

interface Template {
  operation: Operation;
  /** The segments up to and including a leading version, which traffic may spell differently. */
  prefix: Segment[];
  own: Segment[];
  literals: number;
}

type Matcher = (method: string, pathname: string) => OperationMatch | undefined;

export function isVersionSegment(segment: string): boolean {
  return VERSION.test(segment);
}

export function createMatcher(operations: Operation[], basePaths: string[], hint?: RegExp): Matcher {
  const templates = operations.map(templateOf).sort(bySpecificity);
  const byMethod = new Map<string, Template[]>();
  for (const template of templates) {
    const { method } = template.operation;
    if (byMethod.get(method)?.push(template) === undefined) byMethod.set(method, [template]);
  }
  const roots = new Set(templates.flatMap(({ own }) => [...(own[0]?.fixed ?? [])]));

  /** How well what stands before a template's own path suits it; 0 when it shows the path to be something else. */
  function rankOfBase({ prefix, literals }: Template, base: string[]): number {
    const basePath = pathOf(base);
    if (prefix.length > 0 ? fitsAt(prefix, base, base.length - prefix.length) : basePaths.includes(basePath)) return 4;
    const version = base.findLastIndex(isVersionSegment);
    if (version === base.length - 1 && (version !== -1 || prefix.length === 0))
      return literals > 0 || prefix.length > 0 ? 3 : Number(version === -1);
    // In /v1/consents/7/accounts, "accounts" is an unknown part of a consent, not the list of accounts.
    if (literals === 0 || base.slice(version + 1, -1).some((segment) => roots.has(segment))) return 0;
    return Number(version !== -1 || prefix.length === 0 || literals > 1 || hint?.test(basePath) === true);
  }

  return (method, pathname) => {
    const segments = segmentsOf(pathname);
    let best: Template | undefined;
    let bestScore = 0;
    for (const template of byMethod.get(method) ?? byMethod.get(method.toUpperCase()) ?? []) {
      const start = segments.length - template.own.length;
      if (!fitsAt(template.own, segments, start)) continue;
      const rank = rankOfBase(template, segments.slice(0, start));
      if (rank === 0) continue;
      const preferred = template.own.filter((segment, at) => segment.preferred?.has(segments[start + at] ?? "")).length;
      const score = (rank >= 3 ? 1e6 : 0) + template.literals * 1e3 + rank * 100 + preferred;
      if (score > bestScore) [best, bestScore] = [template, score];
    }
    return best && matchOf(best, segments);
  };
}

function matchOf({ operation, prefix, own }: Template, segments: string[]): OperationMatch {
  const start = segments.length - own.length;
  const parameters: Record<string, string> = {};
  const parts = fitsAt(prefix, segments, start - prefix.length) ? [...prefix, ...own] : own;
  parts.forEach(({ names, around }, at) => {
    const text = segments[segments.length - parts.length + at] ?? "";
    names.forEach(
      (name, index) => (parameters[name] = decoded(around ? (valuesIn(text, around)?.[index] ?? "") : text)),
    );
  });
  return { operation, parameters, basePath: pathOf(segments.slice(0, start)) };
}

function fitsAt(template: Segment[], segments: string[], start: number): boolean {
  if (start < 0) return false;
  for (let at = 0; at < template.length; at += 1) {
    const { fixed, around } = template[at] as Segment;
    const text = segments[start + at] as string;
    if (fixed ? !fixed.has(text) : around && !valuesIn(text, around)) return false;
  }
  return true;
}

function valuesIn(text: string, [first = "", ...rest]: string[]): string[] | undefined {
  if (!text.startsWith(first)) return undefined;
  let from = first.length;
  const values: string[] = [];
  for (const [index, literal] of rest.entries()) {
    const end = index === rest.length - 1 ? text.length - literal.length : text.indexOf(literal, from + 1);
    if (end <= from || !text.startsWith(literal, end)) return undefined;
    values.push(text.slice(from, end));
    from = end + literal.length;
  }
  return values;
}

function templateOf(operation: Operation): Template {
  const texts = segmentsOf(operation.path.replace(/[?#].*/, ""));
  const ownStart = texts.slice(0, -1).findLastIndex(isVersionSegment) + 1;
  const segments = texts.map((text, at): Segment => {
    const names = [...text.matchAll(/\{([^{}]+)\}/g)].map((match) => match[1] ?? "");
    if (names.length === 0) return { names, fixed: new Set([text, text.replaceAll(" ", "%20")]) };
    if (text !== `{${names[0] ?? ""}}`) return { names, around: text.split(/\{[^{}]+\}/) };
    const codes = operation.parameters.find((known) => known.in === "path" && known.name === names[0])?.schema.enum;
    if (!Array.isArray(codes)) return { names };
    return { names, [at === ownStart ? "fixed" : "preferred"]: new Set(codes.map(String)) };
  });
  const own = segments.slice(ownStart);
  return { operation, prefix: segments.slice(0, ownStart), own, literals: own.filter(({ fixed }) => fixed).length };
}

/** Between equal scores, the longer template wins, then the one whose literals come first. */
function bySpecificity(a: Template, b: Template): number {
  const shape = ({ own }: Template): string =>
    own.map(({ fixed, around, names }) => (names.length === 0 ? "a" : (fixed ?? around) ? "b" : "c")).join("");
  return b.own.length - a.own.length || (shape(a) < shape(b) ? -1 : Number(shape(a) > shape(b)));
}

function segmentsOf(path: string): string[] {
  const segments: string[] = [];
  for (let start = 0, end: number; start < path.length; start = end + 1) {
    end = path.indexOf("/", start);
    if (end === -1) end = path.length;
    if (end > start) segments.push(path.slice(start, end));
  }
  return segments;
}

function pathOf(segments: string[]): string {
  return segments.length === 0 ? "" : `/${segments.join("/")}`;
}
