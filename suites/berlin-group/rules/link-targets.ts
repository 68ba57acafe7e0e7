import type { OperationMatch } from "../../../harness/contract/types.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { type Answered, idInPath, resourceIdOf } from "../contract/operations.js";
import type { BerlinGroup } from "../standard.js";

/** What a link of each name ends in, after the id of its resource (IG 14.6). */
const ENDINGS: [name: RegExp, ending: RegExp, what: string][] = [
  [/^(self|Location)$/, /Id\}(\/[\w-]*authorisations\/\{authorisationId\})?$/, "the resource"],
  [/^status$/, /(\/status|\{authorisationId\})$/, "the resource's status"],
  [/^startAuthorisation/, /authorisations$/, "the list of authorisations, where POST starts a new one"],
  [
    /^(scaStatus|confirmation|authoriseTransaction|selectAuthenticationMethod|update\w*Psu\w*)$/,
    /\{authorisationId\}$/,
    "an authorisation",
  ],
];

const endings = new Map<string, (typeof ENDINGS)[number] | undefined>();

function endingOf(name: string): (typeof ENDINGS)[number] | undefined {
  if (!endings.has(name) && endings.size < 200)
    endings.set(
      name,
      ENDINGS.find(([pattern]) => pattern.test(name)),
    );
  return endings.get(name);
}

function describe({ parameters }: OperationMatch, id: string): string {
  return [parameters["payment-service"], parameters["payment-product"], id].filter(Boolean).join("/");
}

/** A link is opaque (IG 4.15), so only one that has the shape of a standard path can be shown to lead astray. */
export function misdirection(
  standard: BerlinGroup,
  exchange: Answered,
  name: string,
  href: string,
): Problem | undefined {
  const [, ending, what = ""] = endingOf(name) ?? [];
  const own = resourceIdOf(exchange);
  const target =
    ending && own !== undefined
      ? standard.match("GET", href.replace(/^\w+:\/\/[^/]*|[?#].*$/g, "").replace(/^(?!\/)/, "/"))
      : undefined;
  const linked = target && idInPath(target);
  if (!ending || own === undefined || !target || linked === undefined) return undefined;
  const [expected, actual] = [describe(exchange.match, own), describe(target, linked)];
  if (expected !== actual)
    return { message: `${name} leads to another resource`, kind: "other-resource", expected, actual };
  if (ending.test(target.operation.path)) return undefined;
  // IG 7.1 has the links of a step lead to the authorisation, but IG 14.6 still says the payment or consent.
  const isAsListed = /^(update|authorise|select)/.test(name) && target.operation.path.endsWith("Id}");
  const level = isAsListed ? "should" : "must";
  return { message: `${name} does not lead to ${what}`, kind: "other-endpoint", actual: href, level };
}
