import { distance } from "fastest-levenshtein";

/** ` Did you mean "x"?` for the known word nearest to a mistyped one, or nothing when none is near. */
export function didYouMean(typed: string, known: Iterable<string>): string {
  let best: string | undefined;
  let shortest = Math.max(2, Math.floor(typed.length / 4)) + 1;
  for (const candidate of known) {
    const edits = distance(typed.toLowerCase(), candidate.toLowerCase());
    if (edits < shortest) [best, shortest] = [candidate, edits];
  }
  return best === undefined ? "" : ` Did you mean "${best}"?`;
}
