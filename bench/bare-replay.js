// The least that sending a recording's requests costs: a bare undici loop, which reads each body and judges nothing.
// Usage: node bench/bare-replay.js HAR CONCURRENCY
import { readFileSync } from "node:fs";
import { Agent } from "undici";

const [har, concurrency] = process.argv.slice(2);
const calls = JSON.parse(readFileSync(har, "utf8")).log.entries.map(({ request, response }) => {
  const { origin, pathname, search } = new URL(request.url);
  const headers = Object.fromEntries(request.headers.map(({ name, value }) => [name, value]));
  const options = { origin, path: pathname + search, method: request.method, headers, body: request.postData?.text };
  return { options, status: response.status };
});

const agent = new Agent();
const queue = calls.values();
let sameStatus = 0;
async function sendAll() {
  for (const { options, status } of queue) {
    const { statusCode, body } = await agent.request(options);
    await body.arrayBuffer();
    if (statusCode === status) sameStatus += 1;
  }
}

const [started, used] = [performance.now(), process.cpuUsage()];
await Promise.all(Array.from({ length: Number(concurrency) }, sendAll));
const { user, system } = process.cpuUsage(used);
console.log(JSON.stringify({ seconds: (performance.now() - started) / 1e3, cpu: (user + system) / 1e6, sameStatus }));
await agent.close();
