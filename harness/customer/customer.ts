import { once } from "node:events";
import { pathToFileURL } from "node:url";
import { InputError, messageOf } from "../input/errors.js";
import { block } from "../runner/expect.js";
import type { Toolkit } from "../runner/toolkit.js";
import { browserCustomer } from "./browser.js";
import { makeCalls } from "./http-calls.js";
import { personCustomer } from "./person.js";
import { type Customer, type CustomerTask, variablesOf } from "./task.js";

export const NO_CUSTOMER =
  "This needs the customer's approval at the bank. Set customer in the target file: browser steps, http calls, a module or a person.";

/** The customer that the target declares. Without one, whatever needs an approval is blocked. */
export function createCustomer(toolkit: Toolkit): Customer {
  const { browser, http, module, person } = toolkit.target.customer ?? {};
  if (http) return (task) => makeCalls(toolkit, http, variablesOf(task), task.redirectUri);
  const follower = module
    ? moduleCustomer(module, toolkit.signal)
    : browser
      ? browserCustomer(toolkit, browser)
      : person && personCustomer(toolkit);
  return (task) => {
    if (!follower) block(NO_CUSTOMER);
    // The customer types a password on the page behind the link.
    if (task.link && !toolkit.allows(new URL(task.link))) {
      block(
        `The bank sends the customer to ${new URL(task.link).origin}, which the target does not name. To go there, add it to origins.`,
      );
    }
    return follower(task);
  };
}

function moduleCustomer(file: string, signal: AbortSignal): Customer {
  // A module that never answers must not keep Ctrl-C from writing the reports.
  const stopped = once(signal, "abort");
  return async (task) => {
    const loaded = (await import(pathToFileURL(file).href).catch((error: unknown) => {
      throw new InputError(`${file}: the customer module cannot be loaded (${messageOf(error).split("\n")[0] ?? ""})`);
    })) as { default?: (task: CustomerTask) => unknown };
    if (typeof loaded.default !== "function") throw new InputError(`${file}: its default export must be a function`);
    try {
      const landing = await Promise.race([loaded.default(task), stopped]);
      if (signal.aborted) throw new Error("the run was stopped");
      return typeof landing === "string" || landing instanceof URL ? new URL(landing) : undefined;
    } catch (error) {
      block(`The customer module failed: ${messageOf(error)}`);
    }
  };
}
