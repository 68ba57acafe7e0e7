import type { HarEntry } from "./har.js";
import { MASK, maskFor, type Secrets } from "./secrets.js";

const SET_BY_CURL = /^(host|content-length|connection|accept-encoding|user-agent|:.*)$/;

/** Quotes text as one shell word, on one line, that nothing in it can break out of. */
export function shellQuote(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const asBytes = (char: string): string => Buffer.from(char).toString("hex").replace(/../g, "\\x$&");
  return `$'${text.replace(/[\\']/g, "\\$&").replace(/\p{Cc}/gu, asBytes)}'`;
}

/** Each secret that the run masked becomes a shell variable. A mask that the bank wrote stays text. */
function shellWord(text: string, secrets: Secrets): string {
  const variable = (name: string): string => (secrets.isOwnMask(maskFor(name)) ? `"$${name}"` : `'${maskFor(name)}'`);
  const parts = text.split(MASK).map((part, index) => (index % 2 === 1 ? variable(part) : part && shellQuote(part)));
  return parts.join("") || "''";
}

export function curlLine({ request }: HarEntry, secrets: Secrets, tlsOptions: readonly string[] = []): string {
  const word = (text: string): string => shellWord(text, secrets);
  const headers = request.headers.filter(({ name }) => !SET_BY_CURL.test(name));
  const body = request.postData?.text;
  // curl would add a form media type to a body that has none.
  const noType = body !== undefined && !headers.some(({ name }) => name === "content-type");
  return [
    // With -X HEAD, curl would wait for a body.
    `curl -sS -i -g ${request.method === "HEAD" ? "--head" : `-X ${shellQuote(request.method)}`}`,
    ...tlsOptions.map(word),
    ...headers.map(({ name, value }) => `-H ${word(value === "" ? `${name};` : `${name}: ${value}`)}`),
    ...(noType ? ["-H content-type:"] : []),
    ...(body === undefined ? [] : [`--data-raw ${word(body)}`]),
    `--url ${word(request.url)}`,
  ].join(" ");
}
