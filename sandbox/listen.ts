import { once } from "node:events";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { InputError } from "./input-error.js";
import type { Pki } from "./pki/store.js";

const HOST = "127.0.0.1";
// Longer than a client's idle time, so that the client is the one to close a pooled connection.
const KEEP_ALIVE_MS = 65_000;

async function secureServer(pki: Pki): Promise<Server> {
  const [https, ca, own] = await Promise.all([import("node:https"), pki.authority(), pki.server()]);
  // Every handshake succeeds, so that the API can say in its own words what is wrong with a certificate.
  return https.createServer({ cert: own.cert, key: own.key, ca, requestCert: true, rejectUnauthorized: false });
}

/** A loopback server with no handler yet. It serves HTTPS when given certificates. */
export async function listen(port: number, pki: Pki | undefined): Promise<{ server: Server; url: string }> {
  const server = pki ? await secureServer(pki) : createServer();
  server.keepAliveTimeout = KEEP_ALIVE_MS;
  try {
    await once(server.listen(port, HOST), "listening");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "it is in use" : message;
    throw new InputError(`The sandbox cannot listen on port ${port}: ${cause}. Port 0 picks a free one.`);
  }
  return { server, url: `${pki ? "https" : "http"}://${HOST}:${(server.address() as AddressInfo).port}` };
}

export async function stop(server: Server): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  server.closeAllConnections();
  await closed;
}
