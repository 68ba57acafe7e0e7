import type { SpecFinding } from "../../../harness/contract/review/finding.js";
import { admits, boundOf, listed, shapesOf, type Shape } from "../../../harness/contract/review/shape.js";
import { requiredOf } from "../../../harness/contract/subschemas.js";
import type { Direction, Schema } from "../../../harness/contract/types.js";

export type Departure = Omit<SpecFinding, "places">;

/** Mandatory in the guidelines but not in every official file, so a bank that copied one has not departed from it. */
const LAX_IN_OFFICIAL_FILES = ["href", "name", "booked", "scaStatus"];
/** IG 11.1 lets a bank demand these for some products. */
const CONDITIONAL = ["creditorAgent", "creditorAddress", "chargeBearer"];

/** Where a bank's schema contradicts the standard's. Saying less than the standard is no contradiction. */
export function departuresOf(bank: Schema, standard: Schema, direction: Direction): Departure[] {
  return compare([bank], [standard], [], direction);
}

function compare(bank: Schema[], standard: Schema[], path: string[], direction: Direction): Departure[] {
  const allowed = shapesOf(standard);
  const weight = (departures: Departure[]): number =>
    departures.reduce((sum, { level }) => sum + (level === "error" ? 100 : 1), 0);
  const nearest = (options: Departure[][]): Departure[] => options.reduce((a, b) => (weight(b) < weight(a) ? b : a));
  const offered = shapesOf(bank)
    .filter(({ types }) => types?.join() !== "null")
    .map((shape) => nearest(allowed.map((due) => compareShapes(shape, due, path, direction))));
  // A TPP needs one form of a request that works; it has to understand every form of a response.
  return direction === "request" && offered.length > 0 ? nearest(offered) : offered.flat();
}

/** As `iban` is in an account reference, which needs just one of its identifiers. */
function isOneOfSeveral({ parts }: Shape, name: string): boolean {
  return parts.some((part) => Object.keys(part).length === 1 && requiredOf(part).includes(name));
}

function compareShapes(bank: Shape, due: Shape, path: string[], direction: Direction): Departure[] {
  const departures: Departure[] = [];
  const add = (level: Departure["level"], rule: string, text: string, member?: string): void => {
    const subject = [...path, ...(member ? [member] : [])].slice(-2).join(".") || "the body";
    departures.push({ level, rule, message: `in ${direction}s, ${subject} ${text}` });
  };
  const types = bank.types?.filter((type) => type !== "null");
  if (types && due.types && !types.some((type) => admits(due.types, type) || admits(types, due.types?.[0] ?? ""))) {
    add("error", "type", `has the type ${types.join(" or ")}; the standard has ${due.types.join(" or ")}`);
    return departures;
  }
  const [limit, dueLimit] = [boundOf(bank, "maxLength"), boundOf(due, "maxLength")];
  const isRequest = direction === "request";
  if (Number.isFinite(limit + dueLimit) && (isRequest ? limit < dueLimit : limit > dueLimit)) {
    add("warning", "length", `has at most ${limit} characters; the standard has ${dueLimit}`);
  }
  const foreign = bank.codes?.filter((code) => code !== null && due.codes && !due.codes.includes(code)) ?? [];
  if (foreign.length > 0 && (!isRequest || foreign.length === bank.codes?.length)) {
    add("error", "code", `has codes that the standard lacks: ${listed(foreign)}`);
  }
  if (!isRequest && bank.types?.includes("null"))
    add("warning", "null", "may be null; the standard leaves such a member out");

  for (const name of bank.members.size > 0 && !isRequest ? due.required : []) {
    if (isOneOfSeveral(due, name)) continue;
    if (!bank.members.has(name) && !bank.required.has(name) && bank.others.length === 0) {
      add("error", "member", "is not declared; it is mandatory", name);
    } else if (!bank.required.has(name) && !LAX_IN_OFFICIAL_FILES.includes(name)) {
      add("warning", "member", "is optional; the standard makes it mandatory", name);
    }
  }
  for (const name of isRequest ? bank.required : []) {
    if (due.required.has(name) || CONDITIONAL.includes(name)) continue;
    add("warning", "member", "is mandatory; the standard does not demand it", name);
  }
  for (const [name, schemas] of bank.members) {
    const dueSchemas = due.members.get(name) ?? due.others;
    // One finding covers all links, whatever their names.
    if (dueSchemas.length > 0)
      departures.push(...compare(schemas, dueSchemas, [...path, due.members.has(name) ? name : "*"], direction));
  }
  if (bank.others.length > 0 && due.others.length > 0)
    departures.push(...compare(bank.others, due.others, [...path, "*"], direction));
  if (bank.items.length > 0 && due.items.length > 0) {
    departures.push(...compare(bank.items, due.items, [...path.slice(0, -1), `${path.at(-1) ?? ""}[]`], direction));
  }
  return departures;
}
