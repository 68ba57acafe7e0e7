import { rootCertificates } from "node:tls";
import { brotliDecompressSync, gunzipSync, inflateRawSync, inflateSync } from "node:zlib";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { codeOf } from "../input/errors.js";
import { LIMITS, megabytes } from "../input/limits.js";
import { isLoopback, type Target } from "../target/target.js";
import { explainFault, TransportFault } from "./faults.js";
import { type KeyPair, readCertificates } from "./key-pair.js";

/** A request as it goes on the wire. */
export interface Outgoing {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body: string | undefined;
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

  constructor(target: Target, client: KeyPair | undefined) {
    const tls = {
      ca: target.tls.ca && [...rootCertificates, ...readCertificates(target.tls.ca).map(String)],
      cert: client?.chain.join(""),
      key: client?.key.export({ type: "pkcs8", format: "pem" }),
    };
    // The deadline in `send` covers the whole exchange, which undici's own timers do not.
    const options = { connect: tls, headersTimeout: 0, bodyTimeout: 0 };
    const isPlainLocal = target.baseUrl.startsWith("http:") && isLoopback(target.baseUrl);
    const hasProxy = Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name));
    this.#dispatcher =
      hasProxy && !isPlainLocal ? new EnvHttpProxyAgent({ ...options, requestTls: tls }) : new Agent(options);
    this.#timeout = target.timeout;
  }

  send({ method, url, headers, body }: Outgoing): Promise<Incoming> {
    return new Promise((resolve, reject) => {
      const chunks: Buffer[] = [];
      let size = 0;
      let head: Omit<Incoming, "body"> = { status: 0, headers: {} };
      let controller: Dispatcher.DispatchController | undefined;
      let gaveUp: TransportFault | undefined;
      const giveUp = (cause: string): void => {
        gaveUp = new TransportFault(`No usable answer from ${url.origin}: ${cause}.`, "final");
        clearTimeout(deadline);
        reject(gaveUp);
        controller?.abort(gaveUp);
      };
      const deadline = setTimeout(() => {
        giveUp(`${head.status ? "the body did not end" : "nothing came"} within ${this.#timeout} s`);
      }, this.#timeout * 1000);

      this.#dispatcher.dispatch(
        { origin: url.origin, path: url.pathname + url.search, method, headers, body },
        {
          onRequestStart(started) {
            controller = started;
            if (gaveUp) started.abort(gaveUp);
          },
          onResponseStart(_, status, received) {
            head = { status, headers: joinRepeated(received) };
            if (method !== "HEAD" && Number(head.headers["content-length"]) > LIMITS.responseBytes) giveUp(TOO_LARGE);
          },
          onResponseData(_, chunk) {
            if ((size += chunk.length) > LIMITS.responseBytes) giveUp(TOO_LARGE);
            else chunks.push(chunk);
          },
          onResponseEnd() {
            clearTimeout(deadline);
            try {
              resolve({ ...head, body: decompress(Buffer.concat(chunks), head.headers["content-encoding"]) });
            } catch (error) {
              giveUp(codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? TOO_LARGE : "its compressed body cannot be unpacked");
            }
          },
          onResponseError(_, error) {
            clearTimeout(deadline);
            reject(explainFault(error, url));
          },
        },
      );
    });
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
