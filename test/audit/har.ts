import { auditFiles } from "../../harness/audit/audit.js";
import { SUITES } from "../../suites/registry.js";
import { scratchFolder } from "../support/files.js";

export const BANK = "https://api.bank.example/psd2";
export const REQUEST_ID = "99391c7e-ad88-49ec-a2ad-99ddcb1f7721";

export const pairs = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }));

/** A call that conforms, unless it is told otherwise. `request` and `response` are laid over the HAR's own members. */
export function entry(call, json, options = {}) {
  const { status = 200, sent = undefined, request = {}, response = {}, ...more } = options as Record<string, never>;
  const [method, path] = call.split(" ");
  const headers = pairs({ "X-Request-ID": REQUEST_ID, "Content-Type": "application/json" });
  const text = JSON.stringify(json);
  return {
    request: {
      method,
      url: path.startsWith("/") ? `${BANK}/v1${path}` : path,
      headers,
      postData: sent && { mimeType: "application/json", text: JSON.stringify(sent) },
      ...request,
    },
    response: { status, headers, content: { size: text?.length ?? 0, text }, ...response },
    ...more,
  };
}

export const consentStatus = (value, more = {}) => entry("GET /consents/7/status", { consentStatus: value }, more);

/** A scratch folder for the tests of one `describe`. */
export function scratch() {
  const { path, save: write } = scratchFolder();
  let count = 0;
  const har = (entries) => write(`${(count += 1)}.har`, JSON.stringify({ log: { entries } }));
  return { path, write, har, audit: (entries, options = {}) => auditFiles(SUITES, [har(entries)], options) };
}

/** Each finding as `id pointer-or-case entries`. A rule that crashed is listed too. */
export function found({ results }) {
  return results.flatMap(({ id, findings, error }) => [
    ...findings.map((one) => `${id} ${one.pointer || (one.case ?? "")} ${one.entries.join()}`),
    ...(error ? [error] : []),
  ]);
}

export async function failure(work) {
  const error = await work.then(
    () => new Error("it did not fail"),
    (thrown) => thrown,
  );
  return `${error.name}: ${error.message}`;
}
