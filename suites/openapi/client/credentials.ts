import type { Contract, Operation, Parameter, SecurityScheme } from "../../../harness/contract/types.js";
import type { Target } from "../../../harness/target/target.js";
import { headerOf } from "../../../harness/transport/request.js";
import type { OpenapiSettings } from "../settings.js";

/** One scheme's credential, in its place in a request. An undefined value removes what the target's headers add. */
export interface Credential {
  scheme: string;
  in: string;
  name: string;
  value: string | undefined;
}

function placeOf(scheme: SecurityScheme | undefined): Pick<Credential, "in" | "name"> {
  const isKey = scheme?.type === "apiKey";
  return { in: (isKey && scheme.in) || "header", name: (isKey && scheme.name) || "Authorization" };
}

export function credentialFor({ securitySchemes }: Contract, name: string, secret: string): Credential {
  const scheme = securitySchemes[name];
  const credential = (value: string): Credential => ({ scheme: name, ...placeOf(scheme), value });
  if (scheme?.type === "apiKey" || /^(Bearer|Basic) /i.test(secret)) return credential(secret);
  if (scheme?.scheme === "basic") return credential(`Basic ${Buffer.from(secret).toString("base64")}`);
  return credential(`${scheme?.scheme && scheme.scheme !== "bearer" ? scheme.scheme : "Bearer"} ${secret}`);
}

export function needsCredentials({ security }: Operation): boolean {
  return security.length > 0 && security.every((alternative) => Object.keys(alternative).length > 0);
}

/** Whether a declared parameter is only the place of a declared credential. */
export function carriesCredentials(contract: Contract, { security }: Operation, parameter: Parameter): boolean {
  return security.flatMap(Object.keys).some((scheme) => {
    const place = placeOf(contract.securitySchemes[scheme]);
    return place.in === parameter.in && place.name.toLowerCase() === parameter.name.toLowerCase();
  });
}

/** A client certificate is the transport's part. */
export function schemesOverHttp({ securitySchemes }: Contract, alternative: object): string[] {
  return Object.keys(alternative).filter((name) => securitySchemes[name]?.type !== "mutualTLS");
}

/** The operation's alternatives that the target has all credentials for. */
export function usableAlternatives(
  contract: Contract,
  operation: Operation,
  target: Target<OpenapiSettings>,
): Credential[][] {
  const given = (scheme: string): Credential => {
    const secret = target.settings.credentials[scheme];
    if (secret !== undefined) return credentialFor(contract, scheme, secret);
    const place = placeOf(contract.securitySchemes[scheme]);
    return { scheme, ...place, value: place.in === "header" ? headerOf(target.headers, place.name) : undefined };
  };
  return operation.security
    .map((alternative) => schemesOverHttp(contract, alternative).map(given))
    .filter((credentials) => credentials.length > 0 && credentials.every(({ value }) => value !== undefined));
}
