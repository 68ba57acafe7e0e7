import { loadContract } from "../../harness/contract/load.js";
import { responseFor } from "../../harness/contract/response.js";
import type { Contract, Parameter } from "../../harness/contract/types.js";
import { InputError } from "../../harness/input/errors.js";
import { judgeBody } from "../../harness/runner/contract-rules.js";
import type { Standard } from "../../harness/runner/suite.js";
import type { Target } from "../../harness/target/target.js";
import type { Exchange } from "../../harness/transport/exchange.js";

export interface OpenapiStandard extends Standard {
  /** What a value that we call valid has to pass. */
  strict: Contract;
  /** What a value that we call invalid has to fail. Branches of a `oneOf` that overlap are the file's fault. */
  contract: Contract;
}

/** OpenAPI 3.0.3 (Parameter Object) has the first three ignored as parameters; the transport owns the rest. */
const RESERVED_HEADER = /^(accept|content-type|authorization|content-length|host|connection|transfer-encoding)$/i;

export function isReservedHeader(parameter: Parameter): boolean {
  return parameter.in === "header" && RESERVED_HEADER.test(parameter.name);
}

/** Files give `Location` and links the format `url`, and HTTP lets them be relative. */
function isUrl(text: string): boolean {
  return text.startsWith("/") || URL.canParse(text);
}

/** `{}`, `null` or no text is a whole answer where the file lists the status and its schema has no objection. */
function allowsEmpty(exchange: Exchange, contract: Contract): boolean {
  const { match, response } = exchange;
  if (!match || !responseFor(match.operation, response.status)) return false;
  return (judgeBody(exchange, contract, match) ?? []).length === 0;
}

export async function prepare({ spec }: Pick<Target, "spec">): Promise<OpenapiStandard> {
  if (!spec) throw new InputError("The openapi suite needs the API's own OpenAPI file. Pass it with --spec.");
  const strict = await loadContract(spec, { formats: { url: isUrl } });
  const validate: Contract["validate"] = (schema, value, direction) =>
    strict.validate(schema, value, direction).filter(({ keyword }) => keyword !== "oneOf");
  const contract = { ...strict, validate };
  return {
    version: `${strict.title} ${strict.version}`.trim(),
    warnings: strict.warnings,
    match: (method, pathname) => strict.match(method, pathname),
    allowsEmpty: (exchange) => allowsEmpty(exchange, contract),
    strict,
    contract,
  };
}
