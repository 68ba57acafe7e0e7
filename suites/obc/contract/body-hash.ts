import { createHash } from "node:crypto";

/** The value of `oauth_body_hash`. */
export function bodyHash(body: string | Buffer = ""): string {
  return createHash("sha256").update(body).digest("base64");
}
