import type { Problem } from "../../../harness/runner/outcome.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import type { EpsSettings } from "../settings.js";
import { idAt, isEmpty, type LinkName, settlementsOf } from "./resources.js";

export const LINKS: Record<LinkName, string> = {
  dataLink: "the contract data",
  pdfLink: "the PDF rendering",
  signedLink: "the signed contract",
};

/** What a link promises. */
export interface Claim {
  name: LinkName;
  settlement: string | undefined;
  /** All settlements of the same request. */
  settlements: string[];
  entry: number;
}

export function claimOf(name: LinkName, contract: unknown, from: Exchange, { pointers }: EpsSettings): Claim {
  const settlement = idAt(contract, pointers.contract.settlement);
  return { name, settlement, settlements: settlementsOf("contract", from, pointers), entry: from.entry };
}

export function brokenPromises({ name, settlement, settlements, entry }: Claim, { response }: Exchange): Problem[] {
  const { text = "", json, mediaType } = response;
  const about = { kind: name, related: [entry] };
  if (name === "dataLink" ? json === undefined : !text.slice(0, 1024).includes("%PDF-")) {
    const expected = name === "dataLink" ? "JSON" : "a PDF";
    const actual = `other content, labelled ${mediaType || "with no media type"}`;
    return [{ message: `The link to ${LINKS[name]} does not lead to ${expected}`, expected, actual, ...about }];
  }
  if (name !== "dataLink") return [];
  if (isEmpty(json)) return [{ message: "The link to the contract data leads to no data", ...about }];
  if (settlement === undefined || text.includes(settlement)) return [];
  const other = settlements.find((id) => id.length >= 16 && text.includes(id));
  return other === undefined
    ? [{ message: "The contract data does not name its settlement", level: "may", ...about }]
    : [{ message: "The link leads to the data of another settlement", expected: settlement, actual: other, ...about }];
}
