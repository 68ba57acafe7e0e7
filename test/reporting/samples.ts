import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { conclude, settle } from "../../harness/runner/verdict.js";

/** Text that would act in a terminal, a page or an XML file, were it not escaped. */
export const FOREIGN = `</script><img src=x onerror="window.ran=1">]]>&amp;\x1b[2J\x07\0\r\n::error::\x9b\u202e\ud800\uffff`;
export const ACTIVE_CHARACTERS = /(?![\n\t])[\p{Cc}\p{Cs}\u202e\uffff]/u;

export function finding(own = {}) {
  const request = { entry: 1, method: "POST", url: "http://127.0.0.1/v1/payments", body: '{"amount":"1.001"}' };
  return {
    message: "An amount with three decimals was accepted",
    level: "must",
    operation: "initiatePayment",
    pointer: "/amount",
    expected: "400 FORMAT_ERROR",
    actual: "201",
    count: 1,
    entries: [1],
    setup: [0],
    request: { ...request, curl: "curl --url http://127.0.0.1/v1/payments" },
    ...own,
  };
}

export function result(id, own = {}) {
  const about = { id, level: "must", source: "IG 14.3", title: `Title of ${id}`, service: "Payments", kind: "check" };
  return settle({ ...about, findings: [], notes: [], untested: [], judged: 3, entries: [0], durationMs: 20, ...own });
}

export function run(results, { name = "Test Bank", ...own } = {}) {
  return conclude({
    formatVersion: 1,
    mode: "run",
    tool: { name: "psd2-conformance", version: "1.2.3" },
    seed: 4711,
    target: { name, suite: "bg", standard: "Berlin Group", baseUrl: "http://127.0.0.1", environment: "sandbox" },
    startedAt: "2026-03-04T05:06:07.000Z",
    durationMs: 1500,
    requests: 2,
    results,
    ...own,
  });
}

/** One requirement of each status, named for it. */
export const EACH = {
  passed: result("x.passed"),
  failed: result("x.failed", { findings: [finding()], repeat: "psd2-conformance replay out x.failed" }),
  warned: result("x.warned", { level: "should", findings: [finding({ level: "should", message: "No charset" })] }),
  waived: result("x.waived", { findings: [finding({ waived: { reason: "Ticket 12", expires: "2030-01-01" } })] }),
  blocked: result("x.blocked", { service: "Accounts", untested: [{ reason: "No consent", blockedBy: "x.failed" }] }),
  "not-applicable": result("x.not-applicable", { service: "Accounts", judged: 0, entries: [], reason: "No cards" }),
  error: result("x.error", { error: "The tool itself failed here: an assertion of ours" }),
};

export function evidenceWith(text = '{"amount":10.10,"status":"RCVD"}') {
  const headers = [{ name: "x-note", value: text }];
  return {
    read: (entry) => ({
      request: { method: "POST", url: `http://127.0.0.1/v1/payments/${entry}`, headers, postData: { text } },
      response: { status: 201, headers, content: { text } },
    }),
  };
}

/** A run with foreign text in every member that takes text. */
export function foreignRun() {
  const F = FOREIGN;
  const place = { operation: F, pointer: F, case: F };
  const request = { entry: 1, method: F, url: F, body: F, curl: F };
  const found = finding({ ...place, message: F, expected: F, actual: F, request });
  const about = { title: F, source: F, service: F, repeat: F };
  const results = [
    result(`a${F}`, { ...about, findings: [found], notes: [{ ...found, level: "may" }] }),
    result(`b${F}`, { ...about, findings: [{ ...found, waived: { reason: F, expires: F } }] }),
    result(`c${F}`, { ...about, untested: [{ reason: F, case: F, blockedBy: F }] }),
    result(`d${F}`, { ...about, error: F }),
    result(`e${F}`, { ...about, judged: 0, reason: F }),
  ];
  return run(results, {
    target: { name: F, suite: F, standard: F, version: F, baseUrl: F, environment: F, profile: F },
    cause: F,
    warnings: [F],
    tool: { name: F, version: F },
    created: { [F]: { created: 1, removed: 0 } },
    selection: { only: [F], skip: [F], leftOut: 1 },
    inputs: [{ file: F, firstEntry: 0, entries: 1, skipped: 0 }],
    waivers: [{ ...place, check: F, reason: F, expires: F, state: "expired" }],
  });
}

/** Gives fresh folders, which are removed after the calling suite. */
export function temporaryFolders() {
  const made = [];
  after(() => made.forEach((folder) => rmSync(folder, { recursive: true })));
  return () => {
    made.push(mkdtempSync(join(tmpdir(), "reporting-")));
    return made.at(-1);
  };
}
