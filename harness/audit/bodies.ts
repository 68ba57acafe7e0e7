import { isUtf8 } from "node:buffer";
import { brotliDecompressSync, inflateRawSync, unzipSync } from "node:zlib";
import { isObject, type JsonObject } from "../input/json.js";
import { LIMITS } from "../input/limits.js";

/** Undefined stands for a body that the recording left out, or holds in a form that cannot be restored. */
export type Body = Buffer | string | undefined;

type Headers = Record<string, string>;

const WITHOUT_BODY = [204, 205, 304];

export function requestBody({ postData, bodySize }: JsonObject, headers: Headers): Body {
  const size = sizeOf(bodySize, headers);
  if (!isObject(postData)) {
    const isAnnounced = size > 0 || (size < 0 && ("content-type" in headers || "transfer-encoding" in headers));
    return isAnnounced ? undefined : "";
  }
  const { text, params, mimeType } = postData;
  if (typeof text === "string" && text !== "") return decoded(text, postData.encoding, headers);
  if (!Array.isArray(params) || params.length === 0) return size === 0 ? "" : undefined;
  // The parts of a multipart body cannot be put together as they were sent.
  if (typeof mimeType === "string" && mimeType.startsWith("multipart/")) return undefined;
  return formOf(params);
}

export function formOf(params: unknown[]): string {
  const form = new URLSearchParams();
  for (const { name, value } of params.filter(isObject)) {
    if (typeof name === "string") form.append(name, typeof value === "string" ? value : "");
  }
  return form.toString();
}

export function responseBody({ content, bodySize }: JsonObject, status: number, headers: Headers): Body {
  const { text, size, encoding }: JsonObject = isObject(content) ? content : {};
  if (typeof text === "string" && text !== "") return decoded(text, encoding, headers);
  if (WITHOUT_BODY.includes(status)) return "";
  const sent = sizeOf(bodySize, headers);
  if (sent > 0 || (typeof size === "number" && size > 0)) return undefined;
  // Browsers also give the size 0 to a body that they no longer have.
  const isKnownEmpty = text === "" || headers["content-length"] === "0" || (sent === 0 && size === 0);
  return isKnownEmpty ? "" : undefined;
}

/** Negative when it is not known. */
function sizeOf(bodySize: unknown, headers: Headers): number {
  const declared = headers["content-length"];
  return Math.max(typeof bodySize === "number" ? bodySize : -1, declared === undefined ? -1 : Number(declared) || 0);
}

function decoded(text: string, encoding: unknown, headers: Headers): Body {
  const coding = headers["content-encoding"]?.toLowerCase() ?? "identity";
  // Compressed bytes that were saved as text have lost some of their values.
  if (encoding !== "base64") return coding !== "identity" && isBinary(text) ? undefined : text;
  const bytes = Buffer.from(text, "base64");
  const isGzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
  if (coding === "identity" && !isGzip) return bytes;
  // HAR asks for the decompressed body under the original header, but proxies often keep it as it came.
  const isPlain = !isBinary(bytes.toString("latin1", 0, 200));
  if (isPlain && isUtf8(bytes)) return bytes;
  for (const inflate of coding === "br" ? [brotliDecompressSync] : [unzipSync, inflateRawSync]) {
    try {
      return inflate(bytes, { maxOutputLength: LIMITS.responseBytes });
    } catch {
      continue;
    }
  }
  return isPlain ? bytes : undefined;
}

function isBinary(text: string): boolean {
  return /[^\t\n\r -\uffff]/.test(text.slice(0, 200));
}
