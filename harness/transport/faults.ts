import { codeOf, messageOf } from "../input/errors.js";

/** No usable response arrived. */
export class TransportFault extends Error {
  /**
   * @param stage `connecting`: nothing was sent, so any request may be tried again. `sent`: the bank may have acted on
   *   it. `handshake`: the server refused our certificate. `final`: another try would end the same way.
   */
  constructor(
    message: string,
    readonly stage: "connecting" | "handshake" | "sent" | "final",
  ) {
    super(message);
  }
}

const UNTRUSTED = "its TLS certificate is not from a trusted authority (name a private one with tls.ca)";
const DROPPED = "the connection was closed before the response was complete";
const OLD_TLS = "it offers no TLS version from 1.2 on";

const CAUSES: [code: RegExp, cause: string, stage: TransportFault["stage"]][] = [
  [/^ECONNREFUSED$/, "the connection was refused; nothing listens there", "connecting"],
  [/^(ENOTFOUND|EAI_AGAIN)$/, "the host name is unknown", "final"],
  [/^(EHOSTUNREACH|ENETUNREACH|ETIMEDOUT|UND_ERR_CONNECT_TIMEOUT)$/, "the host cannot be reached", "final"],
  [/^CERT_HAS_EXPIRED$/, "its TLS certificate has expired", "final"],
  [/^CERT_NOT_YET_VALID$/, "its TLS certificate is not valid yet", "final"],
  [/ALTNAME_INVALID$/, "its TLS certificate is for another host name", "final"],
  [/SELF_SIGNED|^UNABLE_TO_(VERIFY|GET)|CERT_SIGNATURE_FAILURE/, UNTRUSTED, "final"],
  [/CERTIFICATE_REQUIRED/, "it demands a client certificate (set tls.cert and tls.key, or tls.pkcs12)", "handshake"],
  [
    /ALERT.*(CERTIFICATE|UNKNOWN_CA|HANDSHAKE_FAILURE|ACCESS_DENIED)/,
    "it refused the client certificate in the TLS handshake",
    "handshake",
  ],
  [/WRONG_VERSION_NUMBER|PACKET_LENGTH/, "it does not speak TLS on this port (try http://)", "final"],
  [/PROTOCOL_VERSION|UNSUPPORTED_PROTOCOL/, OLD_TLS, "final"],
  [/^(ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH_MISMATCH)$/, DROPPED, "sent"],
  [/^HPE_|HEADERS_OVERFLOW/, "its answer is not valid HTTP", "final"],
];

interface Route {
  url: URL;
  proxy: URL | undefined;
  /** No client certificate is set, and the server has not answered yet. */
  mayLackCertificate: boolean;
}

/** Says in plain words why a request got no response. */
export function explainFault(error: unknown, { url, proxy, mayLackCertificate }: Route): TransportFault {
  const tunnel = /^Proxy response \((\d+)\)/.exec(messageOf(error))?.[1];
  if (tunnel) return new TransportFault(`The proxy refuses to connect to ${url.origin} (${tunnel}).`, "final");
  const code = codeOf(error) ?? (error instanceof Error && error.name === "HTTPParserError" ? "HPE_" : "");
  const [, cause, stage] = CAUSES.find(([pattern]) => pattern.test(code)) ?? [undefined, messageOf(error), "final"];
  const way = proxy ? ` (the proxy is ${proxy.origin})` : "";
  // In TLS 1.3 the server's alert is often lost in the reset that follows it.
  const hint = cause === DROPPED && mayLackCertificate ? " If it demands a client certificate, set tls." : "";
  return new TransportFault(`No answer from ${url.origin}${way}: ${cause}.${hint}`, stage);
}
