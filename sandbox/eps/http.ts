import { STATUS_CODES } from "node:http";
import type { Hono } from "hono";
import type { Has } from "./behaviours.js";

/** `bank` is the client id behind the bearer token. */
export interface Env {
  Variables: { bank: string };
}

export type App = Hono<Env>;

export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errorCode?: string,
  ) {
    super(message);
  }
}

export function json(has: Has, status: number, body: unknown, location?: string): Response {
  const isMoved = (status === 201 && has("created-as-200")) || (status === 202 && has("accepted-as-200"));
  const headers = { "Content-Type": "application/json", ...(location && !has("location-missing") && { location }) };
  const text = (has("byte-order-mark") ? "\uFEFF" : "") + JSON.stringify(body);
  return new Response(text, { status: isMoved ? 200 : status, headers });
}

/** Nine decimals and no zone, as in Ambita's examples. */
export function timestamp(time: Date): string {
  return time.toISOString().replace("Z", "000000");
}

export function errorResponse(has: Has, { status, message, errorCode }: Refusal, path: string, now: Date): Response {
  return json(has, status, {
    timestamp: timestamp(now),
    status: has("error-status-as-text") ? String(status) : status,
    error: STATUS_CODES[status],
    [has("message-as-detail") ? "detail" : "message"]: has("message-is-exception")
      ? "java.lang.IllegalArgumentException"
      : message,
    path,
    errorCode: has("error-code-missing") ? undefined : errorCode,
  });
}

/** A one-page PDF with some lines of ASCII text. */
export function pdf(lines: string[]): Response {
  const text = lines.map((line) => `(${line.replace(/[^\w .,:-]/g, "")}) '`).join(" ");
  const stream = `BT /F1 12 Tf 72 780 Td 18 TL ${text} ET`;
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
    "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
    `<< /Length ${stream.length} >>\nstream\n${stream}\nendstream`,
    "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
  ];
  let file = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((object, at) => {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${at + 1} 0 obj\n${object}\nendobj\n`;
  });
  const trailer = `trailer\n<< /Size ${objects.length + 1} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`;
  return new Response(file + table + trailer, { headers: { "Content-Type": "application/pdf" } });
}
