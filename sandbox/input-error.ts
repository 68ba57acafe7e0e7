import { closest, distance } from "fastest-levenshtein";

/** The user's mistake. The command line knows it by its name, as the sandbox shares no code with the harness. */
export class InputError extends Error {
  override name = "InputError";
}

const LONGEST_LIST = 8;

export function unknownName(kind: string, typed: string, known: readonly string[]): InputError {
  const nearest = known.length > 0 ? closest(typed, known) : "";
  const isNear = nearest !== "" && distance(typed, nearest) <= Math.max(2, typed.length / 3);
  const suggestion = isNear ? nearest : known.find((name) => typed.length > 2 && name.includes(typed));
  let hint = "`sandbox --list-faults` lists them.";
  if (suggestion) hint = `Did you mean "${suggestion}"?`;
  else if (known.length <= LONGEST_LIST) hint = `Choose from: ${known.join(", ") || "none"}.`;
  return new InputError(`There is no ${kind} "${typed}". ${hint}`);
}
