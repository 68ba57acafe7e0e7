import { listAt, pointerTo, textAt, valueAt } from "../../../harness/input/json.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { inChapter } from "../chapters.js";
import { isUriReference, linksAt } from "../contract/links.js";
import { isCreation, succeeded } from "../contract/operations.js";
import { misdirection } from "./link-targets.js";

const { rule } = inChapter("Links");

export const linkRules = [
  rule({
    id: "bg.links.target",
    level: "must",
    source: "IG 4.15, 14.6",
    title: "Each link is a URI, and leads to what its name says on the same resource",
    judge(exchange, standard) {
      const links = succeeded(exchange) ? Object.entries(linksAt(exchange.response.json)) : [];
      if (links.length === 0 || !succeeded(exchange)) return undefined;
      return links.flatMap(([name, href]) => {
        const problem = isUriReference(href)
          ? misdirection(standard, exchange, name, href)
          : { message: `${name} is not a URI`, kind: "not-a-uri", actual: href };
        return problem ? { ...problem, pointer: pointerTo("/_links", name) } : [];
      });
    },
  }),

  rule({
    id: "bg.links.sca-data",
    level: "must",
    source: "IG 4.15, 5.3.1, 7.1",
    title: "Links and the SCA data that belongs with them come together",
    judge(exchange) {
      const { json, headers } = exchange.response;
      const isStep =
        succeeded(exchange) &&
        exchange.request.method !== "GET" &&
        exchange.match.operation.path.includes("authorisations");
      if (json === undefined || !(isStep || isCreation(exchange))) return undefined;
      const links = linksAt(json);
      const hasMethods = listAt(json, "/scaMethods").length > 0;
      const hasChoice =
        "selectAuthenticationMethod" in links || "startAuthorisationWithAuthenticationMethodSelection" in links;
      const isChosen = valueAt(json, "/chosenScaMethod") !== undefined;
      const problems: (Problem | false)[] = [
        hasMethods &&
          !hasChoice && {
            message: "scaMethods comes without a link to choose one",
            pointer: "/scaMethods",
            level: isChosen ? "should" : "must",
          },
        hasChoice &&
          !hasMethods && {
            message: "The link to choose an SCA method comes without scaMethods",
            pointer: "/scaMethods",
            kind: "required",
          },
        "confirmation" in links &&
          !("scaRedirect" in links || "scaOAuth" in links) && {
            message: "A confirmation link comes without scaRedirect or scaOAuth",
            pointer: "/_links/confirmation",
          },
        isChosen &&
          /^(received|psu\w+)$/.test(textAt(json, "/scaStatus") ?? "") && {
            message: "An SCA method is chosen, but scaStatus does not say so",
            pointer: "/scaStatus",
            expected: "scaMethodSelected",
            level: "should",
          },
        isChosen &&
          exchange.response.status === 201 &&
          (headers["aspsp-sca-approach"] ?? "EMBEDDED") !== "EMBEDDED" && {
            message: "chosenScaMethod is sent outside the embedded approach",
            pointer: "/chosenScaMethod",
            level: "should",
          },
      ];
      return problems.filter((problem) => problem !== false);
    },
  }),
];
