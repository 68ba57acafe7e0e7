// Prepares the contract as a competent user of Schemathesis would. The result is written to a temporary folder only.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";

const root = join(import.meta.dirname, "../..");
const CONTRACTS = {
  official: join(root, "../shared/reference/berlin-group/openapi/psd2-api-1.3.11-2021-10-01.yaml"),
  bundled: join(root, "specs/berlin-group/openapi.yaml"),
};
const PRODUCT = { name: "payment-product", in: "path", required: true };
/** Each payment service, with what tells its body from the others'. */
const SERVICES = {
  payments: ({ required }) => !required.includes("frequency") && !required.includes("payments"),
  "periodic-payments": ({ required }) => required.includes("frequency"),
  "bulk-payments": ({ required }) => required.includes("payments"),
};

/** Anchors the patterns, and turns `oneOf`, whose branches overlap, into `anyOf`. */
function mend(_, node) {
  if (typeof node?.pattern === "string" && !node.pattern.startsWith("^")) {
    return { ...node, pattern: `^${node.pattern}$` };
  }
  return Array.isArray(node?.oneOf) ? { ...node, oneOf: undefined, anyOf: node.oneOf } : node;
}

function prepare(contract) {
  const resolve = (node) =>
    node?.$ref
      ? resolve(
          node.$ref
            .split("/")
            .slice(1)
            .reduce((parent, key) => parent[key], contract),
        )
      : node;

  function operationFor(original, shared, service) {
    const operation = structuredClone(original);
    operation.parameters = [...shared, ...(operation.parameters ?? [])]
      .map(resolve)
      .filter(({ name, required, in: place }) => name !== "payment-service" && (place !== "header" || required))
      .map((parameter) =>
        parameter.name === PRODUCT.name
          ? { ...PRODUCT, schema: { type: "string", enum: ["sepa-credit-transfers"] } }
          : parameter,
      );
    if (service) operation.operationId += `_${service}`;
    const body = resolve(operation.requestBody);
    if (!body) return operation;
    let json = body.content["application/json"];
    const branches = resolve(json.schema).anyOf?.filter((branch) =>
      resolve(branch).required?.includes("debtorAccount"),
    );
    if (service && branches?.length) json = { schema: branches.find((branch) => SERVICES[service](resolve(branch))) };
    return { ...operation, requestBody: { ...body, content: { "application/json": json } } };
  }

  const paths = Object.entries(contract.paths).flatMap(([path, { parameters = [], ...methods }]) =>
    (path.includes("{payment-service}") ? Object.keys(SERVICES) : [undefined]).map((service) => [
      path.replace("{payment-service}", service),
      Object.fromEntries(
        Object.entries(methods).map(([method, operation]) => [method, operationFor(operation, parameters, service)]),
      ),
    ]),
  );
  return { ...contract, servers: undefined, paths: Object.fromEntries(paths) };
}

/** `name` is official or bundled; by default the official file, where it is at hand. */
export function writeContract(folder, name = existsSync(CONTRACTS.official) ? "official" : "bundled") {
  if (!existsSync(CONTRACTS[name] ?? "")) throw new Error(`There is no contract "${name}". Try --contract bundled.`);
  const mended = JSON.parse(JSON.stringify(parse(readFileSync(CONTRACTS[name], "utf8"), { maxAliasCount: -1 }), mend));
  // The official file wraps one transaction twice, where IG 6.5.5 wraps it once.
  const { schemas } = mended.components;
  if (name === "official") schemas.transactionDetailsBody = schemas.transactions;
  const file = join(folder, "contract.json");
  writeFileSync(file, JSON.stringify(prepare(mended)));
  return { name, file };
}
