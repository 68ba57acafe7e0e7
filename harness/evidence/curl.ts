import type { HarEntry } from "./har.js";
import { MASK } from "./secrets.js";

const SET_BY_CURL = /^(host|content-length|connection|accept-encoding|user-agent|:.*)$/;

/** Quotes text as one shell word, on one line, that nothing in it can break out of. */
export function shellQuote(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const asBytes = (char: string): string => Buffer.from(char).toString("hex").replace(/../g, "\\x$&");
  return `$'${text.replace(/[\\']/g, "\\$&").replace(/\p{Cc}/gu, asBytes)}'`;
}

/** Each masked secret becomes a shell variable. */
function word(text: string): string {
  const parts = text.split(MASK).map((part, index) => (index % 2 === 1 ? `"$${part}"` : part && shellQuote(part)));
  return parts.join("") || "''";
}

export function curlLine({ request }: HarEntry, tlsOptions: readonly string[] = []): string {
  const headers = request.headers.filter(({ name }) => !SET_BY_CURL.test(name));
  const body = request.postData?.text;
  // curl would add a form media type to a body that has none.
  const noType = body !== undefined && !headers.some(({ name }) => name === "content-type");
  return [
    `curl -sS -i -g -X ${shellQuote(request.method)}`,
    ...tlsOptions.map(word),
    ...headers.map(({ name, value }) => `-H ${word(value === "" ? `${name};` : `${name}: ${value}`)}`),
    ...(noType ? ["-H content-type:"] : []),
    ...(body === undefined ? [] : [`--data-raw ${word(body)}`]),
    `--url ${word(request.url)}`,
  ].join(" ");
}
