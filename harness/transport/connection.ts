import { rootCertificates } from "node:tls";
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { codeOf } from "../input/errors.js";
import { LIMITS, megabytes } from "../input/limits.js";
import type { Target } from "../target/target.js";
import { explainFault, TransportFault } from "./faults.js";
import { type KeyPair, readCertificates } from "./key-pair.js";
import { type Proxies, proxiesFor } from "./proxy.js";

/** A request as it goes on the wire. */
export interface Outgoing {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body: string | Buffer | undefined;
}

export interface Incoming {
  status: number;
  headers: Record<string, string>;
  /** With its content coding undone. */
  body: Buffer;
}

const TOO_LARGE = `the response is over the limit of ${megabytes(LIMITS.responseBytes)}`;

/** Pooled connections under one client certificate. Bounds each exchange in time and size. */
export class Connection {
  readonly #dispatcher: Dispatcher;
  readonly #timeout: number;
  #mayLackCertificate: boolean;
  readonly #proxies: Proxies | undefined;
  /** A way to give up each request in flight. */
  readonly #inFlight = new Set<(cause: string) => void>();

  constructor(target: Target, client: KeyPair | undefined) {
    const tls = {
      ca: target.tls.ca && [...rootCertificates, ...readCertificates(target.tls.ca).map(String)],
      cert: client?.chain.join(""),
      key: client?.key.export({ type: "pkcs8", format: "pem" }),
    };
    // The deadline in `send` covers the whole exchange, which undici's own timers do not.
    const options = { connect: tls, headersTimeout: 0, bodyTimeout: 0 };
    this.#proxies = proxiesFor(target.baseUrl);
    // A company's proxy may have its certificate from the same private authority.
    this.#dispatcher = this.#proxies
      ? new EnvHttpProxyAgent({ ...options, ...this.#proxies, requestTls: tls, proxyTls: { ca: tls.ca } })
      : new Agent(options);
    this.#timeout = target.timeout;
    this.#mayLackCertificate = !client;
  }

  send({ method, url, headers, body }: Outgoing): Promise<Incoming> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let size = 0;
      let head: Omit<Incoming, "body"> = { status: 0, headers: {} };
      let controller: Dispatcher.DispatchController | undefined;
      let gaveUp: TransportFault | undefined;
      const settled = (): void => {
        clearTimeout(deadline);
        this.#inFlight.delete(giveUp);
      };
      const giveUp = (cause: string): void => {
        gaveUp = new TransportFault(`No usable answer from ${url.origin}: ${cause}.`, "final");
        settled();
        reject(gaveUp);
        controller?.abort(gaveUp);
      };
      const deadline = setTimeout(() => {
        giveUp(`${head.status ? "the body did not end" : "nothing came"} within ${this.#timeout} s`);
      }, this.#timeout * 1000);
      this.#inFlight.add(giveUp);

      this.#dispatcher.dispatch(
        { origin: url.origin, path: url.pathname + url.search, method, headers, body },
        {
          onRequestStart(started) {
            controller = started;
            if (gaveUp) started.abort(gaveUp);
          },
          onResponseStart: (_, status, received) => {
            this.#mayLackCertificate = false;
            head = { status, headers: joinRepeated(received) };
            if (method !== "HEAD" && Number(head.headers["content-length"]) > LIMITS.responseBytes) giveUp(TOO_LARGE);
          },
          onResponseData(_, chunk) {
            if ((size += chunk.length) > LIMITS.responseBytes) giveUp(TOO_LARGE);
            else chunks.push(chunk);
          },
          onResponseEnd() {
            settled();
            try {
              const { status, headers } = head;
              resolve({ status, headers, body: decompress(Buffer.concat(chunks), headers["content-encoding"]) });
            } catch (error) {
              giveUp(codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? TOO_LARGE : "its compressed body cannot be unpacked");
            }
          },
          onResponseError: (_, error) => {
            settled();
            const proxy = (url.protocol === "https:" && this.#proxies?.httpsProxy) || this.#proxies?.httpProxy;
            const mayLackCertificate = this.#mayLackCertificate && url.protocol === "https:";
            reject(explainFault(error, { url, proxy: proxy ? new URL(proxy) : undefined, mayLackCertificate }));
          },
        },
      );
    });
  }

  /** Gives the requests now in flight this much longer, whatever the timeout. */
  hurry(milliseconds: number): void {
    const hurried = [...this.#inFlight];
    setTimeout(() => {
      for (const giveUp of hurried) if (this.#inFlight.has(giveUp)) giveUp("the run stopped before it came");
    }, milliseconds).unref();
  }

  async close(): Promise<void> {
    await this.#dispatcher.destroy();
  }
}

function joinRepeated(headers: Record<string, string | string[] | undefined>): Record<string, string> {
  for (const name in headers) {
    const value = headers[name];
    if (Array.isArray(value)) headers[name] = value.join(", ");
  }
  return headers as Record<string, string>;
}

function decompress(body: Buffer, codings: string | undefined): Buffer {
  if (!codings || body.length === 0) return body;
  const bounded = { maxOutputLength: LIMITS.responseBytes };
  return codings.split(",").reduceRight((packed, coding) => {
    const name = coding.trim().toLowerCase();
    if (name === "gzip" || name === "x-gzip") return gunzipSync(packed, bounded);
    if (name === "br") return brotliDecompressSync(packed, bounded);
    // Some servers leave out the zlib header, whose low four bits are always 8.
    if (name === "deflate")
      return ((packed[0] ?? 0) & 0xf) === 8 ? inflateSync(packed, bounded) : inflateRawSync(packed, bounded);
    return packed;
  }, body);
}
