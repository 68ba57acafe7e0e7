import type { IsOn } from "./world.js";

export interface Fault {
  code: string;
  description?: string;
  path?: string;
  /** The documentation promises this path. */
  isPathDue?: boolean;
}

/** Ends a request with errors. It is thrown for every refusal, so it goes without the cost of a stack trace. */
export class Refusal extends Error {
  constructor(
    readonly faults: Fault[],
    readonly status = 400,
  ) {
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super();
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function refuse(code: string, description?: string, path?: string, isPathDue?: boolean): never {
  throw new Refusal([{ code, description, path, isPathDue }]);
}

const OTHER_STATUSES: Record<string, number> = {
  INACTIVE_URL: 403,
  NOT_ALLOWED: 403,
  NOT_FOUND: 404,
  PROVIDER_ERROR: 409,
};

export function statusOf({ status, faults }: Refusal, on: IsOn): number {
  if (status !== 400) return status;
  if (on("unprocessable-status")) return 422;
  return (on("other-statuses") ? OTHER_STATUSES[faults[0]?.code ?? ""] : undefined) ?? 400;
}

function itemOf({ code, description, path, isPathDue }: Fault, on: IsOn): object {
  const isSparse = on("sparse-errors");
  const hasPath = path !== undefined && !on("details-left-out") && (isPathDue === true || !isSparse);
  const label = on("details-without-index") ? "path" : "path[0]";
  return {
    Source: isSparse ? undefined : "OBC",
    ReasonCode: on("padded-codes") ? ` ${code.replace("_DISABLED", " _DISABLED")} ` : code,
    Description: isSparse ? undefined : description,
    Details: hasPath ? `${label}=${path}${on("several-errors") ? ";" : ""}` : undefined,
  };
}

export function errorBody({ faults }: Refusal, on: IsOn): object {
  const general = on("several-errors") ? [{ code: "REQUEST_REFUSED", description: "See the other errors" }] : [];
  const items = [...general, ...(on("first-error-only") ? faults.slice(0, 1) : faults)].map((fault) =>
    itemOf(fault, on),
  );
  return { [on("errors-lower-case") ? "errors" : "Errors"]: { Error: items } };
}
