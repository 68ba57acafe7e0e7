import { stringify } from "lossless-json";
import { loadContract } from "../../harness/contract/load.js";
import { schemaFor } from "../../harness/contract/response.js";
import type { Contract, OperationMatch } from "../../harness/contract/types.js";
import { textAt } from "../../harness/input/json.js";
import { packageFile } from "../../harness/package.js";
import type { Standard } from "../../harness/runner/suite.js";
import type { Target } from "../../harness/target/target.js";
import type { Exchange } from "../../harness/transport/exchange.js";
import { fill, templateOf } from "./contract/templates.js";
import type { EpsSettings } from "./settings.js";

export interface Eps extends Standard {
  contract: Contract;
  ownFile?: Contract;
  settings: EpsSettings;
  /** How long EPS may take over something that it does later. */
  waitMs: number;
}

let bundled: Promise<Contract> | undefined;

/** The address that `/v1/...` follows. */
export function rootOf({ baseUrl }: Target): string {
  return baseUrl.replace(/\/v1$/, "");
}

export async function prepare(target: Target<EpsSettings>): Promise<Eps> {
  const { settings, spec } = target;
  const contract = await (bundled ??= loadContract(packageFile("specs/eps/openapi.yaml")));
  const ownFile = spec === undefined ? undefined : await loadContract(spec);
  const misfits = ownFile ? templateMisfits(ownFile, target) : [];
  return {
    contract,
    ownFile,
    settings,
    waitMs: target.waitFor * 1000,
    version: contract.version,
    // The file's list grows when a pattern is given up during the run.
    get warnings() {
      return ownFile && [...ownFile.warnings, ...misfits];
    },
    match: matcher(contract, target),
    errorCodes: errorCodesOf,
  };
}

function errorCodesOf({ response }: Exchange): string[] {
  const code = textAt(response.json, "/errorCode");
  return code === undefined ? [] : [code];
}

/** Ambita's own file knows the keys that we only assume, so it can say what is wrong with a template. */
function templateMisfits(ownFile: Contract, { settings }: Target<EpsSettings>): string[] {
  const { contract, shortcut } = settings.requests;
  const calls = [
    ["contract", "POST", contract.path],
    ["intention", "POST", "/v1/bankintentions"],
    ["shortcut", shortcut.method, "/v1/purchasecontractrequests/1/2/intention/"],
  ] as const;
  const { ready } = settings.testCases;
  return calls.flatMap(([name, method, path]) => {
    const operation = ownFile.match(method, `/eps${path}`)?.operation;
    if (!operation) return `The OpenAPI file has no operation for ${method} ${path}; check eps.requests.${name}.`;
    const schema = schemaFor(operation.requestBody?.content ?? {}, "application/json");
    if (!schema || !ready) return [];
    const body = fill(templateOf(settings, name), { ...ready, reference: "TEST0123456789AB", flow: "DIGITAL" });
    const causes = ownFile.validate(schema, JSON.parse(stringify(body) ?? ""), "request").map(({ message }) => message);
    return causes.length > 0 ? `eps.requests.${name}.json does not fit the OpenAPI file: ${causes.join("; ")}.` : [];
  });
}

function matcher(contract: Contract, target: Target<EpsSettings>): Standard["match"] {
  const { tokenUrl, requests } = target.settings;
  const root = new URL(rootOf(target)).pathname.replace(/\/$/, "");
  const tokenPath = URL.canParse(tokenUrl, target.baseUrl) ? new URL(tokenUrl, target.baseUrl).pathname : undefined;

  return (method, pathname): OperationMatch | undefined => {
    if (pathname === tokenPath) return contract.match(method, "/authentication/v2/token");
    if (pathname === root + requests.contract.path && method === "POST") {
      return contract.match(method, "/eps/v1/purchasecontractrequests");
    }
    const isShortcut = method !== "GET" && /\/intention\/?$/.test(pathname);
    const match = contract.match(isShortcut ? "POST" : method, pathname);
    if (!match || match.operation.id === "createToken") return undefined;
    // Many other APIs have /v1/events and /v1/ping, so in a recording those count only under the base path of EPS.
    const isCommon = match.operation.id === "listEvents" || match.operation.id === "ping";
    return !isCommon || match.basePath.endsWith("/eps/v1") || (root !== "" && match.basePath === `${root}/v1`)
      ? match
      : undefined;
  };
}
