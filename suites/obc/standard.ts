import { loadContract } from "../../harness/contract/load.js";
import { isVersionSegment } from "../../harness/contract/match.js";
import type { Contract, Operation, Schema } from "../../harness/contract/types.js";
import { packageFile } from "../../harness/package.js";
import type { Level } from "../../harness/runner/outcome.js";
import type { Standard } from "../../harness/runner/suite.js";
import type { Target } from "../../harness/target/target.js";
import type { Exchange } from "../../harness/transport/exchange.js";
import { errorItems } from "./contract/errors.js";
import type { Product } from "./contract/profiles.js";
import type { Settings } from "./settings.js";

export type OperationId = "listBanks" | "health" | "rawConsent" | `${Product}${"Consent" | "Redemption" | "Status"}`;

export interface Obc extends Standard {
  contract: Contract;
  ownFile?: Contract;
  settings: Settings;
  /** Whether the server at this address replays prepared answers, and so need not apply any rule. */
  isPrepared(url: URL): boolean;
  /** Exchanges whose outcome a check judges. The rules for recordings leave them alone, so one cause is one finding. */
  checked: WeakSet<Exchange>;
}

export const SOURCES = {
  request: "OBC, SEPA payment initiation consent, request body",
  response: "OBC, SEPA payment initiation consent, response body",
  errors: "OBC, SEPA payment initiation consent, feature specific error codes",
  general: "OBC, response and error codes",
  old: "OBC payments definition 1.16.0",
  assumed: "Assumed: no Mastercard source states it",
};

const PREPARED_HOST = "sandbox.api.mastercard.com";
/** The page says Base64 and no more, so line breaks, the URL alphabet and missing padding pass. */
const BASE64 = /^[\w+/\r\n-]*={0,2}\s*$/;

let bundled: Promise<Contract> | undefined;

export async function prepare({ spec, settings, baseUrl }: Target<Settings>): Promise<Obc> {
  bundled ??= loadContract(packageFile("specs/obc/openapi.yaml"), { formats: { byte: (text) => BASE64.test(text) } });
  const contract = await bundled;
  const ownFile = spec === undefined ? undefined : await loadContract(spec);
  const ownBase = new URL(baseUrl).pathname;
  return {
    contract,
    ownFile,
    settings,
    warnings: ownFile?.warnings,
    checked: new WeakSet(),
    isPrepared: ({ hostname }) => settings.preparedAnswers ?? hostname === PREPARED_HOST,
    errorCodes: (exchange) => errorItems(exchange).flatMap(({ code }) => code ?? []),
    match(method, pathname) {
      const match = contract.match(method, pathname);
      if (!match?.operation.id.endsWith("Redemption") || match.basePath === ownBase) return match;
      // Behind a version segment, the same path creates a Berlin Group payment.
      return match.basePath.split("/").some(isVersionSegment) ? undefined : match;
    },
  };
}

export function operationOf(contract: Contract, id: string): Operation {
  const operation = contract.operations.find((one) => one.id === id);
  if (!operation) throw new Error(`the OBC contract has no operation ${id}`);
  return operation;
}

export function requestSchema(contract: Contract, id: string): Schema {
  return operationOf(contract, id).requestBody?.content["application/json"] ?? {};
}

/** How sure a fact about an operation is: only the SEPA consent has a current source. */
export function levelOf(operation: string | undefined): Level {
  return operation === "sepaConsent" ? "must" : "should";
}

/** The same for one member of a request. */
export function levelAt(operation: string, pointer: string): Level {
  // Its place is our reading of a flat list.
  if (pointer.endsWith("/creditorAgentName")) return "may";
  // That flags is a list, and where the reference stands, is known from the old definition only.
  return /\/flags$|\/remittanceInformationReference$/.test(pointer) ? "should" : levelOf(operation);
}
