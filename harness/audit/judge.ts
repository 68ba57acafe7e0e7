import { InputError } from "../input/errors.js";
import type { Finding } from "../runner/results.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { auditRecordings, type JudgeOptions } from "./audit.js";

export interface PlainMessage {
  /** An object, or pairs such as the `Headers` of `fetch`. Without any, headers are not judged. */
  headers?: Record<string, string | number | string[] | undefined> | Iterable<[string, string]>;
  /** Text, bytes, or a value that stands for its JSON. Without it, the body is not judged; "" is an empty body. */
  body?: unknown;
}

export interface PlainExchange {
  request: PlainMessage & { method: string; url: string | URL };
  response: PlainMessage & { status: number };
}

export interface ExchangeFinding extends Omit<Finding, "count" | "entries" | "setup" | "request" | "origin"> {
  /** The rule that is broken, and its clause. */
  id: string;
  source: string;
}

/**
 * The findings of one exchange, at the levels `must` and `should`. An exchange that cannot be judged is an error, so
 * that an empty list always means that it conforms.
 */
export async function judgeExchange(
  suites: readonly SuiteDefinition[],
  exchange: PlainExchange,
  options: JudgeOptions = {},
): Promise<ExchangeFinding[]> {
  const url = addressOf(exchange, options.baseUrl ?? "https://bank.example");
  const { request, response } = exchange;
  const entry = {
    request: { method: request.method, url: url.href, headers: pairsOf(request), ...postDataOf(request) },
    response: { status: response.status, headers: pairsOf(response), content: contentOf(response) },
  };
  const recording = { file: "the exchange", entries: [entry], isOwn: false };
  const { cause, results } = (await auditRecordings(suites, [recording], options, true)).results;
  if (cause) {
    const call = `${request.method} ${url.pathname} with the status ${response.status}`;
    const why = results.length === 0 ? "no rule is selected" : "it is no answer to a call of the standard";
    throw new InputError(`${call} cannot be judged: ${why}.`);
  }
  const failure = results.find(({ error }) => error !== undefined);
  if (failure) throw new Error(`${failure.id}: ${failure.error ?? ""}`);
  return results.flatMap(({ id, source, findings }) =>
    findings.map(({ level, message, operation, pointer, case: name, expected, actual, waived }) => ({
      id,
      level,
      source,
      message,
      operation,
      pointer,
      case: name,
      expected,
      actual,
      waived,
    })),
  );
}

/** Callers in JavaScript have no compiler to tell them what is missing. */
function addressOf({ request, response }: Partial<PlainExchange>, base: string): URL {
  if (request?.method === undefined) throw new InputError("The exchange has no /request/method.");
  if (response?.status === undefined) throw new InputError("The exchange has no /response/status.");
  const { url } = request as Partial<PlainExchange["request"]>;
  if (url === undefined) throw new InputError("The exchange has no /request/url.");
  if (!URL.canParse(String(url), base)) throw new InputError(`The exchange's /request/url is no URL: ${String(url)}`);
  return new URL(url, base);
}

function pairsOf({ headers = {} }: PlainMessage): { name: string; value: string | number }[] {
  const pairs = Symbol.iterator in headers ? [...headers] : Object.entries(headers);
  return pairs.flatMap(([name, values]) => [values ?? []].flat().map((value) => ({ name, value })));
}

function postDataOf(request: PlainMessage): object {
  return request.body === "" ? { bodySize: 0 } : { postData: contentOf(request) };
}

function contentOf({ body }: PlainMessage): { text?: string; encoding?: string } {
  if (body instanceof Uint8Array) return { text: Buffer.from(body).toString("base64"), encoding: "base64" };
  return { text: typeof body === "string" || body === undefined ? body : JSON.stringify(body) };
}
