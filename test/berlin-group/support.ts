import { runOnSandbox } from "../support/runs.js";

const today = new Date();
const wednesday = Date.UTC(
  today.getUTCFullYear(),
  today.getUTCMonth(),
  today.getUTCDate() + 10 - today.getUTCDay(),
  11,
);

/** Next Wednesday at noon: far from midnight, and within the life of certificates that are made now. */
export const now = () => new Date(wednesday);

export function runAtNoon(sandboxOptions, settings = {}, options = {}) {
  return runOnSandbox({ now, ...sandboxOptions }, settings, { now, ...options });
}

export function statusesOf(run, glob) {
  return [...new Set(run.results.filter(({ id }) => id.startsWith(glob)).map(({ status }) => status))];
}

/** The checks that take an authorisation to its end, with every rule. */
export const FLOWS = ["sca", "embedded", "redirect", "oauth", "access", "accounts", "cancellation", "baskets", "funds"]
  .concat(["signatures", "certificates", "tpp", "http", "errors", "schema", "links", "status"])
  .map((group) => `bg.${group}`);
