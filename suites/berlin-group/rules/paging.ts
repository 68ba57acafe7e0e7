import { createHash } from "node:crypto";
import type { JsonObject } from "../../../harness/input/json.js";
import type { Problem } from "../../../harness/runner/outcome.js";
import { Recent } from "../../../harness/runner/recent.js";
import { inChapter } from "../chapters.js";
import { contentKey, nextLink } from "../contract/transactions.js";
import { type Report, reportOf } from "./transactions.js";

const { rule } = inChapter("Transactions");

const PLACEHOLDER = /^(\s*|NOTPROVIDED|NOT[ _]PROVIDED|NONREF|n\/?a|null|undefined|-)$/i;
/** Walks are few and can be long, so few are remembered. */
const WALKS = 50;

/** The pages that one chain of `next` links has led through. */
interface Walk {
  pages: Map<string, { number: number; entry: number }>;
  /** For each transaction, the page on which it first stood. */
  pageOf: Map<string, string>;
  /** Nothing can be booked into the period any more, so no entry can slip from one page to the next. */
  isClosed: boolean;
}

/** From `accounts` on, so that a relative link and the request that follows it agree. */
function pageKey({ exchange }: Report, address: string): string {
  return `${exchange.request.headers["consent-id"] ?? ""} ${address.replace(/^.*?(?=(card-)?accounts\/)|#.*/g, "")}`;
}

function ownKey(report: Report): string {
  const { pathname, search } = report.exchange.request.url;
  return pageKey(report, pathname + search);
}

function idOf(entry: JsonObject): string | undefined {
  const id = entry.transactionId ?? entry.entryReference ?? entry.cardTransactionId;
  return typeof id === "string" ? id : undefined;
}

function isOver({ query, exchange }: Report): boolean {
  return Date.parse(query.get("dateTo") ?? "") + 36 * 3_600_000 < exchange.startedAt;
}

function digest(parts: string[]): string {
  return createHash("md5").update(parts.join("\n")).digest("base64");
}

export const pagingRules = [
  rule({
    id: "bg.transactions.paging",
    level: "must",
    source: "IG 6.5.4, 14.6",
    implied: true,
    title: "The next link leads on to new transactions, and never back",
    remember: () => new Recent<Walk>(WALKS),
    judge(exchange, _, walks) {
      const report = reportOf(exchange);
      if (!report) return undefined;
      const [own, next] = [ownKey(report), nextLink(exchange.response.json)];
      const known = walks.get(own);
      if (!known && next === undefined) return undefined;
      const walk: Walk = known ?? { pages: new Map(), pageOf: new Map(), isClosed: isOver(report) };
      const page = walk.pages.get(own) ?? { number: walk.pages.size, entry: exchange.entry };
      walk.pages.set(own, page);

      const following = next === undefined ? undefined : pageKey(report, next);
      const earlier = following === undefined ? undefined : walk.pages.get(following);
      // A bank that is still preparing the history may send the client back to an empty page.
      if (earlier && earlier.number <= page.number && report.booked.length > 0) {
        return [
          {
            message: "The next link leads back to a page already read",
            pointer: `${report.pointer}/_links/next`,
            kind: "loop",
            related: [earlier.entry],
          },
        ];
      }
      if (following !== undefined) walks.set(following, walk);
      return report.booked.flatMap((entry, index): Problem[] => {
        const id = idOf(entry);
        const key = id === undefined || PLACEHOLDER.test(id) ? undefined : `${id} ${contentKey(entry)}`;
        const first = key === undefined ? own : (walk.pageOf.get(key) ?? own);
        if (key !== undefined) walk.pageOf.set(key, first);
        if (first === own) return [];
        const firstPage = walk.pages.get(first);
        const related = firstPage ? [firstPage.entry] : [];
        return [
          {
            message: "A transaction is repeated from an earlier page",
            pointer: `${report.pointer}/booked/${index}`,
            kind: "repeat",
            actual: id,
            related,
            level: walk.isClosed ? "must" : "should",
          },
        ];
      });
    },
  }),

  rule({
    id: "bg.transactions.unique-id",
    level: "must",
    source: "IG 6.5.5, 14.24",
    implied: true,
    title: "A transactionId addresses one transaction",
    judge(exchange) {
      const report = reportOf(exchange);
      if (!report?.booked.some((entry) => "transactionId" in entry)) return undefined;
      const seen = new Set<string>();
      return report.booked.flatMap(({ transactionId: id }, index): Problem[] => {
        if (typeof id !== "string") return [];
        const isShared = seen.has(id);
        seen.add(id);
        if (!isShared && !PLACEHOLDER.test(id)) return [];
        const about = { pointer: `${report.pointer}/booked/${index}/transactionId`, actual: id };
        return [
          isShared
            ? { ...about, message: "Two transactions share a transactionId", kind: "shared" }
            : { ...about, message: "transactionId is a placeholder", kind: "placeholder", level: "should" },
        ];
      });
    },
  }),

  rule({
    id: "bg.transactions.stable-id",
    // Delta access needs it, but the guidelines do not state it.
    level: "should",
    source: "IG 6.5.4, 14.24",
    title: "Booked transactions keep their ids from one read to the next",
    remember: () => new Recent<{ content: string; ids: string; entry: number }>(),
    judge(exchange, _, seen) {
      const report = reportOf(exchange);
      if (!report?.booked.some((entry) => idOf(entry) !== undefined)) return undefined;
      const references = report.booked.map(({ transactionId, entryReference, cardTransactionId }) =>
        JSON.stringify([transactionId, entryReference, cardTransactionId]),
      );
      const now = {
        content: digest(report.booked.map(contentKey).sort()),
        ids: digest(references.sort()),
        entry: exchange.entry,
      };
      const before = seen.get(ownKey(report));
      seen.set(ownKey(report), now);
      if (before?.content !== now.content) return undefined;
      return before.ids === now.ids
        ? []
        : [
            {
              message: "The same transactions come back under other ids",
              pointer: `${report.pointer}/booked`,
              related: [before.entry],
            },
          ];
    },
  }),
];
