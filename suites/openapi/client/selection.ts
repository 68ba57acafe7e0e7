import type { Contract, Operation } from "../../../harness/contract/types.js";
import { InputError } from "../../../harness/input/errors.js";
import { didYouMean } from "../../../harness/input/suggest.js";
import type { Target } from "../../../harness/target/target.js";
import type { OpenapiSettings } from "../settings.js";
import { type Role, rolesOf } from "./payments/roles.js";

export interface Selection {
  operations: Operation[];
  /** Those of them that change nothing. */
  readers: Set<Operation>;
  /** Those that are sent nothing, not even to see what has become of a payment. */
  excluded: Set<Operation>;
  /** The writes that make, approve or cancel payments, selected or not. */
  roles: Map<Operation, Role>;
}

const SAFE_METHODS = ["GET", "HEAD", "OPTIONS"];

function namesOf({ id, method, path, tags }: Operation): string[] {
  return [id, `${method} ${path}`, ...tags];
}

/** A name that matches nothing is a mistake, and silence about it could send what was meant to be held back. */
function unknown(setting: string, name: string, what: string, known: string[]): InputError {
  return new InputError(
    `openapi.${setting}: "${name}" matches no ${what} of the OpenAPI file.${didYouMean(name, known)}`,
  );
}

function matching(operations: Operation[], setting: string, globs: string[]): Set<Operation> {
  const matches = globs.flatMap((glob) => {
    const parts = glob.split(/\*+/).map((part) => part.replace(/\W/g, "\\$&"));
    const pattern = new RegExp(`^${parts.join(".*")}$`);
    const found = operations.filter((operation) => namesOf(operation).some((name) => pattern.test(name)));
    if (found.length === 0) throw unknown(setting, glob, "operation", operations.flatMap(namesOf));
    return found;
  });
  return new Set(matches);
}

function checkNames({ operations, securitySchemes }: Contract, settings: OpenapiSettings): void {
  const parametersOf = (some: Operation[]): string[] =>
    some.flatMap(({ parameters }) => parameters.map(({ name }) => name));
  const check = (
    setting: string,
    given: object,
    what: string,
    known: string[],
    fold = (name: string) => name,
  ): void => {
    const folded = new Set(known.map(fold));
    const stray = Object.keys(given).find((name) => !folded.has(fold(name)));
    if (stray !== undefined) throw unknown(setting, stray, what, known);
  };
  const lower = (name: string): string => name.toLowerCase();
  check("credentials", settings.credentials, "security scheme", Object.keys(securitySchemes));
  check(
    "operations",
    settings.operations,
    "operation",
    operations.map(({ id }) => id),
  );
  check("parameters", settings.parameters, "parameter", parametersOf(operations), lower);
  for (const [id, own] of Object.entries(settings.operations)) {
    const known = parametersOf(operations.filter((operation) => operation.id === id));
    check(`operations.${id}.parameters`, own.parameters, "parameter", known, lower);
  }
}

/** The operations that may be sent anything. A production target gets only those that change nothing. */
export function select(contract: Contract, { settings, environment }: Target<OpenapiSettings>): Selection {
  checkNames(contract, settings);
  const all = contract.operations;
  const included = settings.include.length > 0 ? matching(all, "include", settings.include) : new Set(all);
  const excluded = matching(all, "exclude", settings.exclude);
  const readers = matching(all, "changesNothing", settings.changesNothing);
  for (const operation of all) if (SAFE_METHODS.includes(operation.method)) readers.add(operation);
  const isAllowed = (operation: Operation): boolean => environment !== "production" || readers.has(operation);
  const harmless = matching(all, "movesNoMoney", settings.movesNoMoney);
  const writes = all.filter((operation) => !readers.has(operation) && !harmless.has(operation));
  return {
    operations: [...included].filter((operation) => !excluded.has(operation) && isAllowed(operation)),
    readers,
    excluded,
    roles: rolesOf(writes, matching(all, "makesPayments", settings.makesPayments)),
  };
}
