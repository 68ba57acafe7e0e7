// Time and peak memory of the built command at the usual size of input and at ten times that.
// Usage: npm run build && node bench/scale.js [har|transactions]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { startSandbox } from "../dist/sandbox/index.js";

const CLI = join(import.meta.dirname, "../dist/cli/main.js");
const PAGE_SIZE = 100;
const REPORT_USAGE = `data:text/javascript,import { writeSync } from "node:fs";
  process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;
const folder = mkdtempSync(join(tmpdir(), "psd2-scale-"));

async function measure(name, ...args) {
  const out = join(folder, "out");
  const started = performance.now();
  const child = spawn(
    process.execPath,
    ["--import", REPORT_USAGE, CLI, ...args, "--out", out, "--report", "json,har"],
    {
      stdio: ["ignore", "ignore", "ignore", "pipe"],
    },
  );
  const [usage] = await Promise.all([buffer(child.stdio[3]), once(child, "close")]);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(usage);
  const { verdict, requests } = JSON.parse(readFileSync(join(out, "results.json"), "utf8"));
  const seconds = [(performance.now() - started) / 1e3, (userCPUTime + systemCPUTime) / 1e6].map(
    (time) => `${time.toFixed(1)} s`,
  );
  console.log(`| ${[name, requests, ...seconds, `${Math.round(maxRSS / 1024)} MB`, verdict].join(" | ")} |`);
  rmSync(out, { recursive: true });
}

/** Repeats the traffic of a whole run on the sandbox, with new ids each time, as a recorder would have saved it. */
async function audits(sandbox) {
  const target = join(folder, "target.json");
  writeFileSync(target, JSON.stringify(sandbox.target));
  const record = ["run", target, "--out", folder, "--report", "har"];
  await once(spawn(process.execPath, [CLI, ...record], { stdio: "ignore" }), "close");
  const { entries } = JSON.parse(readFileSync(join(folder, "traffic.har"), "utf8")).log;
  const lines = entries.map((entry) => JSON.stringify(entry, (key, value) => (key === "comment" ? undefined : value)));
  for (const megabytes of [20, 200]) {
    const file = join(folder, "large.har");
    writeFileSync(file, '{"log":{"entries":[');
    for (let count = 0, bytes = 0; bytes < megabytes * 2 ** 20; count += 1) {
      const round = Math.floor(count / lines.length)
        .toString(16)
        .padStart(4, "0");
      const line = lines[count % lines.length].replace(/(?<=[\da-f]{4})[\da-f]{4}(?=(-[\da-f]{4}){3}-)/g, round);
      appendFileSync(file, count === 0 ? line : `,\n${line}`);
      bytes += line.length;
    }
    appendFileSync(file, "]}}");
    await measure(`audit of a ${megabytes} MB HAR`, "audit", file);
  }
}

/** The sandbox, with each report of booked transactions grown to `total`. */
async function longHistory(sandbox, total, pageSize) {
  const server = createServer(async (request, response) => {
    const { method, headers } = request;
    const url = new URL(request.url, sandbox.url);
    const from = Number(url.searchParams.get("from"));
    url.searchParams.delete("from");
    const body = await buffer(request);
    const answer = await fetch(url, { method, headers, body: body.length > 0 ? body : undefined, redirect: "manual" });
    let text = await answer.text();
    if (answer.ok && url.pathname.endsWith("/transactions")) {
      const json = JSON.parse(text);
      const { booked, _links } = json.transactions;
      json.transactions.booked = Array.from({ length: pageSize }, (_, at) => {
        const id = `${url.pathname.split("/").at(-2).slice(0, 6)}-${from + at}`;
        return {
          ...booked[at % booked.length],
          transactionId: id,
          entryReference: id,
          endToEndId: id,
          _links: undefined,
        };
      });
      url.searchParams.set("from", from + pageSize);
      const next = from + pageSize < total ? { href: url.pathname + url.search } : undefined;
      json.transactions._links = { account: _links.account, next };
      text = JSON.stringify(json);
    }
    response.writeHead(answer.status, {
      ...Object.fromEntries(answer.headers),
      "content-length": Buffer.byteLength(text),
    });
    response.end(text);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

async function transactionRuns() {
  const testData = { accounts: [{ iban: "DE40100100103307118608" }] };
  const sandbox = await startSandbox({ settings: { services: ["accounts"], testData } });
  const rules = ["booking-status", "within-period", "paging*", "currency", "sign", "dated", "unique-id", "stable-id"];
  const only = [
    ...["booked", ...rules].map((name) => `bg.transactions.${name}`),
    "bg.schema.*",
    "bg.http.*",
    "bg.links.*",
  ];
  for (const isPaged of [false, true]) {
    for (const total of [10_000, 100_000]) {
      const server = await longHistory(sandbox, total, isPaged ? PAGE_SIZE : total);
      const baseUrl = `http://127.0.0.1:${server.address().port}`;
      const target = join(folder, "target.json");
      writeFileSync(target, JSON.stringify({ ...sandbox.target, baseUrl, origins: [sandbox.url], only, timeout: 120 }));
      await measure(
        `${total.toLocaleString("en")} transactions ${isPaged ? `in pages of ${PAGE_SIZE}` : "in one response"}`,
        "run",
        target,
      );
      server.close();
    }
  }
  await sandbox.close();
}

const [part] = process.argv.slice(2);
console.log("| Input | Exchanges | Wall time | CPU time | Peak memory | Verdict |\n|---|---|---|---|---|---|");
try {
  if (part !== "transactions") {
    const sandbox = await startSandbox();
    await audits(sandbox).finally(sandbox.close);
  }
  if (part !== "har") await transactionRuns();
} finally {
  rmSync(folder, { recursive: true });
}
