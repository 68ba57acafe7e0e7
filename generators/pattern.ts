import { type AST, RegExpParser } from "@eslint-community/regexpp";
import fc from "fast-check";
import { CAPITALS, DIGITS } from "./characters.js";
import { needsUnicode } from "./pattern-test.js";

// fast-check's own stringMatching refuses lookaheads, knows no least length, and never returns from some negated classes.

const READABLE = CAPITALS.toLowerCase() + CAPITALS + DIGITS;
const LONGEST = 10_000;
const ATTEMPTS = 60;

interface Draw {
  /** A whole number from 0 up to, but not including, `count`. */
  below(count: number): number;
  /** Characters still to be added by repeating something more often than the pattern demands. */
  spare: number;
  /** Whether the first repeat that can take the spare characters takes them all. */
  greedy: boolean;
}

type Writer = (draw: Draw) => string;

const alphabets = new Map<string, string>();

/** Letters and digits where the class has any, or else the first characters that it has. */
function alphabetOf(source: string): string {
  let alphabet = alphabets.get(source);
  if (alphabet !== undefined) return alphabet;
  const regex = new RegExp(source, needsUnicode(source) ? "gu" : "g");
  alphabet = READABLE.match(regex)?.join("") ?? "";
  for (let from = 0x20; alphabet === "" && from < 0xd700; from += 0x5f) {
    const block = String.fromCharCode(...Array.from({ length: 0x5f }, (_, at) => from + at));
    alphabet = block.match(regex)?.join("") ?? "";
  }
  alphabets.set(source, alphabet);
  return alphabet;
}

function repeater({ min, max, element }: AST.Quantifier): Writer {
  const write = writerOf(element);
  return (draw) => {
    const share = draw.greedy ? draw.spare : draw.below(Math.max(draw.spare, 0) + 1);
    let text = "";
    let extra = 0;
    for (let count = 0; count < max && text.length <= LONGEST && (count < min || extra < share); count += 1) {
      const spareBefore = draw.spare;
      const piece = write(draw);
      if (piece === "") break;
      text += piece;
      if (count < min) continue;
      extra += piece.length;
      draw.spare = spareBefore - piece.length;
    }
    return text;
  };
}

function writerOf(node: AST.Element | AST.Pattern): Writer {
  switch (node.type) {
    case "Character":
      return () => String.fromCodePoint(node.value);
    case "Quantifier":
      return repeater(node);
    case "Pattern":
    case "Group":
    case "CapturingGroup": {
      const alternatives = node.alternatives.map(({ elements }) => elements.map(writerOf));
      return (draw) => (alternatives[draw.below(alternatives.length)] ?? []).map((write) => write(draw)).join("");
    }
    case "Assertion":
    case "Backreference":
      return () => ""; // Left to the test that every value has to pass.
    default: {
      const alphabet = alphabetOf(node.raw);
      return (draw) => alphabet.charAt(draw.below(alphabet.length));
    }
  }
}

/** Seed 0 always takes the first choice, which gives the plainest text. */
function randomBelow(seed: number): Draw["below"] {
  let state = Math.imul(seed, 0x9e3779b1);
  return (count) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % Math.max(count, 1);
  };
}

function parse(pattern: string): Writer | undefined {
  try {
    return writerOf(new RegExpParser().parsePattern(pattern, 0, pattern.length, { unicode: needsUnicode(pattern) }));
  } catch {
    return undefined;
  }
}

/**
 * Texts written from `pattern`, aimed at a length from `min` to `max`, that pass `accept`.
 * Undefined where none is found in a bounded number of attempts.
 */
export function matching(
  pattern: string,
  { min, max }: { min: number; max: number },
  accept: (text: string) => boolean,
): fc.Arbitrary<string> | undefined {
  const write = parse(pattern);
  if (!write) return undefined;
  const search = (first: number, attempts: number): string | undefined => {
    for (let seed = first; seed < first + attempts; seed += 1) {
      const length = min + randomBelow(seed)(Math.min(max - min, 20) + 1);
      const least = write({ below: randomBelow(seed), spare: 0, greedy: true }).length;
      const text = write({ below: randomBelow(seed), spare: length - least, greedy: seed % 2 === 0 });
      if (accept(text)) return text;
    }
    return undefined;
  };
  const plainest = search(0, ATTEMPTS);
  return plainest === undefined ? undefined : fc.nat().map((seed) => search(seed, 3) ?? plainest);
}
