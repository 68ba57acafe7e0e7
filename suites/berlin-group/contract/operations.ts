import type { OperationMatch } from "../../../harness/contract/types.js";
import { textAt } from "../../../harness/input/json.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";

/** The operations that create a resource, each with the name of its id in the response and in paths. */
const CREATIONS: Record<string, string> = {
  initiatePayment: "paymentId",
  createConsent: "consentId",
  createConsentConfirmationOfFunds: "consentId",
  createSigningBasket: "basketId",
};

export type Answered = Exchange & { match: OperationMatch };

/** Whether this is a successful call, of one of these operations if any is named. */
export function succeeded(exchange: Exchange, ...operations: string[]): exchange is Answered {
  const { match } = exchange;
  return (
    match !== undefined && isSuccess(exchange) && (operations.length === 0 || operations.includes(match.operation.id))
  );
}

export function isCreation(exchange: Exchange): exchange is Answered {
  return succeeded(exchange) && exchange.match.operation.id in CREATIONS;
}

/** The id of the payment, consent or basket in a path. */
export function idInPath({ parameters }: OperationMatch): string | undefined {
  return parameters.paymentId ?? parameters.consentId ?? parameters.basketId;
}

/** The id of the payment, consent or basket that an exchange creates or addresses. */
export function resourceIdOf({ match, response }: Answered): string | undefined {
  const name = CREATIONS[match.operation.id];
  return name === undefined ? idInPath(match) : textAt(response.json, `/${name}`);
}

/** Tells resources apart across the banks and services in a recording. */
export function resourceKey(exchange: Answered): string | undefined {
  const id = resourceIdOf(exchange);
  const { parameters, operation } = exchange.match;
  const family =
    parameters["payment-service"] === undefined
      ? operation.path.slice(0, 12)
      : `${parameters["payment-service"]}/${parameters["payment-product"] ?? ""}`;
  return id === undefined ? undefined : `${exchange.request.url.host} ${family} ${id}`;
}
