// Start-up, rate, use of concurrency, memory and audit of the built command, each beside what it is measured against.
// Usage: npm run build && node bench/speed.js [start|rate|latency|memory|targets|audit]...
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { startSandbox } from "../dist/sandbox/index.js";
import { CLI, figures, measureCommand, measureNode, medians, printRow } from "./measure.js";
import { repeatTraffic, scratch, startNode, withSandbox } from "./measure.js";

const CONCURRENCY = 16;
const LATENCY_MS = 100;

/** A whole run with a fixed seed. One that is not conformant may have left work out, so it is no measure. */
async function run(target, ...flags) {
  const measured = await measureCommand("run", target, "--seed", 1, "--concurrency", CONCURRENCY, ...flags);
  if (measured.exitCode !== 0) throw new Error(measured.output);
  return measured;
}

async function start() {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const flags = ["--base-url", `http://127.0.0.1:${server.address().port}`, "--out", join(scratch, "start")];
  const untilFirstRequest = async (args) => {
    const started = performance.now();
    const child = startNode([CLI, "run", ...args, ...flags]);
    const exited = once(child, "exit");
    const hasSent = await Promise.race([once(server, "request").then(() => true), exited.then(() => false)]);
    const elapsed = performance.now() - started;
    if (!hasSent) throw new Error("The run ended before its first request.");
    child.kill("SIGKILL");
    await exited;
    return elapsed;
  };
  const { bare, withFile, withFlag } = await withSandbox([], (target) =>
    medians(15, async () => {
      const started = performance.now();
      await once(startNode(["-e", "0"]), "exit");
      const bare = performance.now() - started;
      return { bare, withFile: await untilFirstRequest([target]), withFlag: await untilFirstRequest([]) };
    }),
  );
  server.close();
  for (const [how, time] of Object.entries({ "a target file": withFile, "`--base-url` alone": withFlag }))
    printRow(`Start to first request, with ${how}`, ...beside(time, bare, "ms", "`node -e 0`"));
}

async function rate() {
  const { requests, ours, bare, cpu, bareCpu, sameStatus } = await medians(3, () =>
    withSandbox([], async (target) => {
      // Neither side is to meet a server whose code is still cold.
      await run(target, "--cases", 30);
      const { results, har, wall, cpu } = await run(target, "--cases", 1000);
      const replay = await measureNode(join(import.meta.dirname, "bare-replay.js"), har, CONCURRENCY);
      const { seconds, cpu: bareCpu, sameStatus } = JSON.parse(replay.output);
      const { requests } = results;
      return { requests, ours: requests / wall, bare: requests / seconds, cpu, bareCpu, sameStatus };
    }),
  );
  printRow(
    figures`Rate over ${requests} requests`,
    ...beside(ours, bare, "a second", figures`a bare loop, ${(100 * sameStatus) / requests}% with the same status`),
  );
  printRow("CPU time for a request", ...beside((cpu / requests) * 1e3, (bareCpu / requests) * 1e3, "ms", "that loop"));
}

async function latency() {
  const timeOf = (latencyMs, ...flags) => withSandbox(["--latency", latencyMs], (target) => run(target, ...flags));
  const { wall, requests } = await medians(3, async () => {
    const { wall, results } = await timeOf(LATENCY_MS);
    return { wall, requests: results.requests };
  });
  // With hardly any queue, each link of the longest chain adds the latency once, and nothing else depends on it.
  const [slow, slower] = [await timeOf(200, "--concurrency", 256), await timeOf(400, "--concurrency", 256)];
  const chain = ((slower.wall - slow.wall) / 200) * LATENCY_MS;
  const queue = (requests * LATENCY_MS) / 1e3 / CONCURRENCY;
  printRow(
    figures`A run of ${requests} requests at ${LATENCY_MS} ms latency`,
    ...beside(wall, Math.max(queue, chain), "s", figures`the larger of ${queue} s of queue and ${chain} s of chain`),
  );
}

async function memory() {
  const peakAt = (cases) => withSandbox([], (target) => run(target, "--cases", cases));
  for (const cases of [3, 100]) {
    const [few, many] = [await peakAt(cases), await peakAt(cases * 10)];
    printRow(
      figures`Peak memory at ${cases * 10} cases (${many.results.requests} requests)`,
      ...beside(many.megabytes, few.megabytes, "MB", figures`${cases} cases (${few.results.requests} requests)`),
    );
  }
}

async function targets() {
  const peakFor = async (count) => {
    const folder = join(scratch, `targets-${count}`);
    mkdirSync(folder);
    // Targets that shared a sandbox would replace each other's consents.
    const sandboxes = [];
    for (let at = 0; at < count; at += 1) {
      sandboxes.push(await startSandbox());
      writeFileSync(join(folder, `${at}.json`), JSON.stringify({ ...sandboxes[at].target, name: `bank ${at}` }));
    }
    const { megabytes } = await run(folder).finally(() => Promise.all(sandboxes.map(({ close }) => close())));
    return megabytes;
  };
  const few = await peakFor(10);
  printRow("Peak memory for 100 targets", ...beside(await peakFor(100), few, "MB", "10 targets"));
}

async function audit() {
  const file = join(scratch, "large.har");
  const { har } = await withSandbox([], run);
  repeatTraffic(har, file, ({ entries }) => entries === 100_000);
  const parse = `
    for (const { request, response } of JSON.parse(fs.readFileSync(process.argv[1], "utf8")).log.entries)
      for (const body of [request.postData, response.content])
        if (body?.text && body.mimeType.includes("json")) try { JSON.parse(body.text); } catch {}`;
  const { ours, bare, ourCpu, bareCpu } = await medians(3, async () => {
    const [parsed, audited] = [await measureNode("-e", parse, file), await measureCommand("audit", file)];
    return { bare: parsed.wall, ours: audited.wall, bareCpu: parsed.cpu, ourCpu: audited.cpu };
  });
  printRow("`audit` of 100,000 exchanges", ...beside(ours, bare, "s", "`JSON.parse` of the file and its bodies"));
  printRow("The same in CPU time", ...beside(ourCpu, bareCpu, "s", "the same"));
}

function beside(ours, theirs, unit, name) {
  return [`${figures`${ours}`} ${unit}`, `${figures`${theirs}`} ${unit}: ${name}`, figures`${ours / theirs}`];
}

const PARTS = { start, rate, latency, memory, targets, audit };
const named = process.argv.slice(2);
if (named.some((name) => !(name in PARTS))) throw new Error(`The parts are ${Object.keys(PARTS).join(", ")}.`);
console.log("| Figure | Measured | Beside | Ratio | Load |\n|---|---|---|---|---|");
for (const name of named.length > 0 ? named : Object.keys(PARTS)) await PARTS[name]();
