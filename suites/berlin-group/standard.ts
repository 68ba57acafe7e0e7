import type { Contract } from "../../harness/contract/types.js";
import { listAt, textAt } from "../../harness/input/json.js";
import type { Standard } from "../../harness/runner/suite.js";
import type { Target } from "../../harness/target/target.js";
import type { Exchange } from "../../harness/transport/exchange.js";
import { loadBankContract, loadBerlinGroupContract } from "./contract/load.js";
import type { BerlinGroupSettings } from "./settings.js";

export interface BerlinGroup extends Standard {
  contract: Contract;
  ownFile?: Contract;
  settings: BerlinGroupSettings;
}

export async function prepare({ settings, spec }: Target<BerlinGroupSettings>): Promise<BerlinGroup> {
  const contract = await loadBerlinGroupContract(settings.version);
  const ownFile = spec === undefined ? undefined : await loadBankContract(spec);
  return {
    contract,
    ownFile,
    settings,
    version: settings.version ?? contract.version,
    warnings: ownFile?.warnings,
    match: (method, pathname) => contract.match(method, pathname),
    errorCodes: (exchange) => messageCodes(exchange).map(({ code }) => code),
    isAnswer: isAllowanceUsedUp,
  };
}

/** Some banks answer plain throttling with this code too, so it counts only where an allowance applies. */
function isAllowanceUsedUp({ request, response, codes }: Exchange): boolean {
  return response.status === 429 && codes.includes("ACCESS_EXCEEDED") && "consent-id" in request.headers;
}

/** The codes of an error body in either shape of IG 4.13. Warnings beside an error are left out. */
export function messageCodes({ response: { json } }: Exchange): { code: string; pointer: string }[] {
  const messages = listAt(json, "/tppMessages").flatMap((message, index) =>
    textAt(message, "/category") === "WARNING" ? [] : `/tppMessages/${index}/code`,
  );
  const additional = listAt(json, "/additionalErrors").map((_, index) => `/additionalErrors/${index}/code`);
  return [...messages, "/code", ...additional].flatMap((pointer) => {
    const code = textAt(json, pointer);
    return code === undefined ? [] : { code, pointer };
  });
}
