import { placesIn, type Span, unescaped } from "./escapes.js";

/** A shorter value would be found everywhere, so it is masked only under its own name. */
export const SHORTEST_SOUGHT = 4;
/** A value shorter than this is masked only where it stands as a word of its own. */
const SHORTEST_ANYWHERE = 8;
/** Such as a URL in JSON that an error text quotes. */
const ESCAPE_LAYERS = 3;
const HASH_BITS = 13;

export interface Sighting extends Span {
  mask: string;
  isCommonplace: boolean;
}

/** A plain word or a small number, which turns up in any traffic without being the secret. */
export function isCommonplace(value: string): boolean {
  return /^(\d{1,5}|[A-Za-z][a-z]{0,10}|[A-Z]{1,11})$/.test(value);
}

/** Finds values in text, however they are escaped. Its time follows the length of the text, not their number. */
export class SecretSearch {
  readonly #masks = new Map<string, string>();
  /** The lengths of the values that start alike, the longest first. */
  readonly #lengths = new Map<number, number[]>();
  /** By the hash of a start key, to spare most characters the lookup. Small enough for the processor's first cache. */
  readonly #mayStart = new Uint8Array(1 << HASH_BITS);

  maskOf(value: string): string | undefined {
    return this.#masks.get(value);
  }

  add(value: string, mask: string): void {
    // What looks like an escape in the value itself is undone together with the real ones.
    for (let form = value; form.length >= SHORTEST_SOUGHT && !this.#masks.has(form); form = unescaped(form)) {
      this.#masks.set(form, mask);
      let key = 0;
      for (let at = 0; at < SHORTEST_SOUGHT; at += 1) key = nextKey(key, form, at);
      const lengths = this.#lengths.get(key) ?? [];
      if (lengths.includes(form.length)) continue;
      this.#lengths.set(
        key,
        [...lengths, form.length].sort((a, b) => b - a),
      );
      this.#mayStart[hashOf(key)] = 1;
    }
  }

  /** In order and apart. */
  find(text: string, layers = ESCAPE_LAYERS): Sighting[] {
    if (this.#masks.size === 0 || text.length < SHORTEST_SOUGHT) return [];
    const plain = this.#findPlain(text);
    const inner = layers > 0 ? unescaped(text) : text;
    if (inner.length === text.length) return plain;
    return joined([...placesIn(text, plain, true), ...placesIn(text, this.find(inner, layers - 1))]);
  }

  #findPlain(text: string): Sighting[] {
    const found: Sighting[] = [];
    const mayStart = this.#mayStart;
    for (let at = 0, key = 0, end = text.length; at < end; at += 1) {
      key = nextKey(key, text, at);
      const start = at + 1 - SHORTEST_SOUGHT;
      if (mayStart[hashOf(key)] === 0 || start < 0) continue;
      for (const length of this.#lengths.get(key) ?? []) {
        const value = text.slice(start, start + length);
        const mask = value.length === length ? this.#masks.get(value) : undefined;
        if (mask === undefined) continue;
        const sighting = { start, end: start + length, mask, isCommonplace: isCommonplace(value) };
        if ((length < SHORTEST_ANYWHERE || sighting.isCommonplace) && isPartOfMore(text, sighting)) continue;
        found.push(sighting);
        break;
      }
    }
    return found.length > 1 ? joined(found) : found;
  }
}

/** A small number made of the last `SHORTEST_SOUGHT` characters up to `at`. */
function nextKey(key: number, text: string, at: number): number {
  return ((key << 7) | (text.charCodeAt(at) & 0x7f)) & 0xfffffff;
}

function hashOf(key: number): number {
  return Math.imul(key, 0x9e3779b1) >>> (32 - HASH_BITS);
}

/** Such as 1234 in 1234.50 or in a UUID, 2031 in a date, ERROR in FORMAT_ERROR, and test in test.bank.example. */
function isPartOfMore(text: string, { start, end }: Span): boolean {
  const [before, after] = [text.slice(Math.max(0, start - 2), start + 1), text.slice(end - 1, end + 2)];
  const goesOn = (edge: string): boolean => /^(.[A-Za-z\d]|\d[.-]\d|[A-Za-z][._-][A-Za-z])/s.test(edge);
  const isGroup = end - start === 4 && text.charAt(start - 1) === "-" && text.charAt(end) === "-";
  return isGroup || goesOn(after) || goesOn(before.split("").reverse().join(""));
}

/** Secrets that overlap get one mask, so that no part of either is left. */
function joined(sightings: Sighting[]): Sighting[] {
  const apart: Sighting[] = [];
  for (const next of sightings.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const last = apart.at(-1);
    if (!last || next.start >= last.end) apart.push(next);
    else
      Object.assign(last, {
        end: Math.max(last.end, next.end),
        isCommonplace: last.isCommonplace && next.isCommonplace,
      });
  }
  return apart;
}
