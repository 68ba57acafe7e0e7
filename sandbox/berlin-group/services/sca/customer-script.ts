import type { JsonObject } from "../../../definition.js";
import { APP_PATH } from "./customer.js";

/** The customer's part, played through the same forms that a person would use. */
export function customerOf(psuId = "{{psuId}}"): JsonObject {
  const form = { psuId, password: "{{password}}", otp: "{{otp}}", decision: "{{decision}}" };
  const inApp = { resourceId: "{{resourceId}}", authorisationId: "{{authorisationId}}", ...form };
  return {
    http: [
      { method: "POST", url: "{{link}}", form, when: { approach: ["redirect", "oauth"] } },
      { method: "POST", url: APP_PATH, form: inApp, when: { approach: "decoupled" } },
    ],
  };
}
