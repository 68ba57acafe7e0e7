import { once } from "node:events";
import { createServer, request as httpRequest } from "node:http";
import { buffer } from "node:stream/consumers";
import { mergeSettings } from "../../harness/target/layers.js";
import { startSandbox } from "../../sandbox/index.js";
import { runSettings } from "./runs.js";

/** Puts a server on a free loopback port. Closing it cuts its connections too. */
export async function listening(server, scheme = "http") {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => undefined)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `${scheme}://127.0.0.1:${server.address().port}`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

function forward(upstream, { method, url, headers, body }) {
  return new Promise((resolve, reject) => {
    httpRequest(upstream + url, { method, headers }, async (answer) => {
      const received = { ...answer.headers };
      for (const name of ["content-length", "transfer-encoding", "connection", "keep-alive"]) delete received[name];
      resolve({ status: answer.statusCode, headers: received, body: await buffer(answer) });
    })
      .on("error", reject)
      .end(body);
  });
}

/**
 * A proxy that misbehaves on demand. `misbehave(call)` gives an answer `{ status, headers, body }`, or `TAKEN` when it
 * has dealt with `call.response` itself, or nothing to pass the call on. `call.forward()` gets the real answer.
 */
export async function startProxy(upstream, misbehave = () => undefined) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    try {
      const body = (await buffer(request)).toString();
      const call = { number: calls.length, method, url, headers, body, response };
      call.forward = () => forward(upstream, call);
      calls.push(call);
      const answer = (await misbehave(call, proxy)) ?? (await call.forward());
      if (answer === TAKEN) return;
      call.status = response.statusCode = answer.status;
      for (const [name, value] of Object.entries(answer.headers ?? {})) response.setHeader(name, value);
      response.end(Buffer.from(answer.body ?? ""));
    } catch {
      response.destroy();
    }
  });
  const proxy = { ...(await listening(server)), calls };
  return proxy;
}

export const TAKEN = Symbol("taken");

/** A sandbox behind a proxy, with a target that leads to the proxy. */
export async function startBehindProxy(sandboxOptions, misbehave) {
  const sandbox = await startSandbox(sandboxOptions);
  const proxy = await startProxy(sandbox.url, misbehave);
  return {
    ...proxy,
    target: {
      ...JSON.parse(JSON.stringify(sandbox.target).replaceAll(sandbox.url, proxy.url)),
      origins: [sandbox.url],
    },
    close: () => Promise.all([proxy.close(), sandbox.close()]),
  };
}

/** Runs the sandbox's own target through a proxy. The run gets the member `calls`: what the proxy saw. */
export async function runThroughProxy(sandboxOptions, misbehave, settings = {}, options = {}) {
  const bank = await startBehindProxy(sandboxOptions, misbehave);
  try {
    return { ...(await runSettings(mergeSettings(bank.target, settings), options)), calls: bank.calls };
  } finally {
    await bank.close();
  }
}

/** The real answer with its JSON body changed. */
export async function withJson(call, change) {
  const answer = await call.forward();
  if (!answer.headers["content-type"]?.includes("json") || answer.body.length === 0) return answer;
  const json = JSON.parse(answer.body);
  return { ...answer, body: JSON.stringify(change(json, answer) ?? json) };
}
