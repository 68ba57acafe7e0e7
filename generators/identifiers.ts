import fc from "fast-check";
import { overwrite } from "./characters.js";
import type { Variants } from "./variants.js";

export function uuid(): fc.Arbitrary<string> {
  return fc.uuid({ version: 4 });
}

export function uuidDefects(): Variants<string> {
  return {
    "not-a-uuid": fc.constantFrom("not-a-uuid", "12345"),
    "too-short": uuid().map((value) => value.slice(0, -1)),
    "too-long": uuid().map((value) => `${value}0`),
    "not-hexadecimal": uuid().map((value) => overwrite(value, 0, "g")),
    "no-hyphens": uuid().map((value) => value.replaceAll("-", "")),
  };
}

/** An address from the ranges kept for documentation (RFC 5737, RFC 3849), so it is nobody's. IPv4 by default. */
export function ipAddress({ version = 4 }: { version?: 4 | 6 } = {}): fc.Arbitrary<string> {
  if (version === 6) return fc.integer({ min: 1, max: 0xffff }).map((host) => `2001:db8::${host.toString(16)}`);
  return fc
    .tuple(fc.constantFrom("192.0.2", "198.51.100", "203.0.113"), fc.integer({ min: 1, max: 254 }))
    .map((parts) => parts.join("."));
}

export function ipAddressEdges(): Variants<string> {
  return {
    "ipv4-shortest": fc.constant("192.0.2.1"),
    "ipv4-longest": fc.constant("198.51.100.254"),
    "ipv6-compressed": ipAddress({ version: 6 }),
    "ipv6-full": fc.constant("2001:0db8:0000:0000:0000:0000:0000:0001"),
  };
}

export function ipAddressDefects(): Variants<string> {
  return {
    "not-an-address": fc.constant("not-an-address"),
    "octet-too-large": fc.integer({ min: 256, max: 999 }).map((host) => `192.0.2.${host}`),
    "too-few-octets": fc.constantFrom("192.0.2", "198.51.100"),
    "too-many-octets": ipAddress().map((value) => `${value}.1`),
  };
}
