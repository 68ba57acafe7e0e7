import { isIP } from "node:net";
import type { Call } from "./call.js";
import { flag } from "./data-types.js";
import { matching, oneOf, readHeader, type Shape, string } from "./shapes.js";

export const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

const uuid = matching(UUID);
const ipAddress = string((value, at) => at.ensure("pattern", isIP(value) !== 0));
const uri = matching(/^\S+$/, (value, at) => at.ensure("pattern", URL.canParse(value)));

// IG 4.8 and 5.3.1.
const OPTIONAL = Object.entries<Shape>({
  "PSU-IP-Port": matching(/^\d{1,5}$/),
  "PSU-Device-ID": uuid,
  "PSU-Geo-Location": matching(/^GEO:-?\d{1,2}\.\d{6};-?\d{1,3}\.\d{6}$/),
  "PSU-Http-Method": oneOf(["GET", "POST", "PUT", "PATCH", "DELETE"]),
  "TPP-Redirect-Preferred": flag,
  "TPP-Decoupled-Preferred": flag,
  "TPP-Explicit-Authorisation-Preferred": flag,
  "TPP-Rejection-NoFunds-Preferred": flag,
  "TPP-Redirect-URI": uri,
  "TPP-Nok-Redirect-URI": uri,
});

export function checkHeaders(call: Call): void {
  readHeader(call, "X-Request-ID", uuid, true);
  const needsAddress = call.operation === "initiatePayment" || call.operation === "createConsent";
  readHeader(call, "PSU-IP-Address", ipAddress, needsAddress);
  for (const [name, shape] of OPTIONAL) readHeader(call, name, shape);
}
