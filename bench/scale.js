// Time and peak memory of the built command at the usual size of input and at ten times that.
// Usage: npm run build && node bench/scale.js [har|transactions]
import { once } from "node:events";
import { copyFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { startSandbox } from "../dist/sandbox/index.js";
import { figures, measureCommand, printRow, repeatTraffic, scratch, withSandbox } from "./measure.js";

const PAGE_SIZE = 100;

async function measure(name, ...args) {
  const { results, wall, cpu, megabytes } = await measureCommand(...args);
  printRow(name, figures`${results.requests} | ${wall} s | ${cpu} s | ${megabytes} MB`, results.verdict);
}

async function audits() {
  const [recorded, file] = [join(scratch, "run.har"), join(scratch, "large.har")];
  copyFileSync((await withSandbox([], (target) => measureCommand("run", target))).har, recorded);
  for (const megabytes of [20, 200]) {
    repeatTraffic(recorded, file, ({ bytes }) => bytes >= megabytes * 2 ** 20);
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
      const target = join(scratch, "target.json");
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
console.log("| Input | Exchanges | Wall time | CPU time | Peak memory | Verdict | Load |");
console.log("|---|---|---|---|---|---|---|");
if (part !== "transactions") await audits();
if (part !== "har") await transactionRuns();
