import { InputError } from "../input/errors.js";
import { isLoopback } from "../target/target.js";

export interface Proxies {
  httpProxy?: string;
  httpsProxy?: string;
}

/** The proxies that the environment names for a target, if any. Plain HTTP to this machine takes none. */
export function proxiesFor(baseUrl: string): Proxies | undefined {
  if (baseUrl.startsWith("http:") && isLoopback(baseUrl)) return undefined;
  const [httpProxy, httpsProxy] = [addressIn("HTTP_PROXY"), addressIn("HTTPS_PROXY")];
  return (httpProxy ?? httpsProxy) ? { httpProxy, httpsProxy } : undefined;
}

function addressIn(variable: string): string | undefined {
  const value = (process.env[variable.toLowerCase()] || process.env[variable])?.trim();
  if (!value) return undefined;
  // As curl does, take host:port for an HTTP proxy.
  const address = value.includes("://") ? value : `http://${value}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return address;
  // The value is not shown, as it may hold a password.
  throw new InputError(`${variable} must be the address of an HTTP proxy, such as http://proxy.example:8080`);
}
