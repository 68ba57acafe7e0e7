import { isVersionSegment } from "../contract/match.js";
import type { OperationMatch } from "../contract/types.js";
import type { Standard } from "../runner/suite.js";
import { toExchange } from "./exchanges.js";
import { LIKENESS, likenessOf } from "./likeness.js";
import { type Entry, isOwn } from "./recording.js";

/** Where a site has shown nothing of the standard by then, it will not. */
const LOOKS_PER_SITE = 200;

/** An origin with a base path, at which paths of the standard were called. */
export interface Site {
  origin: string;
  baseUrl: string;
  calls: number;
  likeness: number;
  isApi: boolean;
}

export interface Survey {
  /** The busiest first. */
  sites: Site[];
  /** By the entry's number. */
  calls: Map<number, { site: Site; match: OperationMatch }>;
}

/** `none`: only a clear likeness counts. `likeliest`: the user has named the standard. `all`: and the address too. */
export type Trust = "none" | "likeliest" | "all";

/** Finds the sites at which a standard is spoken. */
export function survey(entries: readonly Entry[], standard: Standard, trust: Trust): Survey {
  const byUrl = new Map<string, Site>();
  const calls: Survey["calls"] = new Map();
  for (const entry of entries) {
    const match = standard.match(entry.method, entry.url.pathname);
    if (!match) continue;
    const { origin } = entry.url;
    const baseUrl = origin + withoutVersion(match.basePath);
    let site = byUrl.get(baseUrl);
    if (!site) byUrl.set(baseUrl, (site = { origin, baseUrl, calls: 0, likeness: LIKENESS.page, isApi: false }));
    site.calls += 1;
    if (site.likeness < LIKENESS.clear && (site.calls <= LOOKS_PER_SITE || site.calls % LOOKS_PER_SITE === 0)) {
      const isVouchedFor = trust === "all" || (trust === "likeliest" && isOwn(entry));
      site.likeness = Math.max(site.likeness, isVouchedFor ? LIKENESS.clear : likenessOf(toExchange(entry), match));
    }
    calls.set(entry.number, { site, match });
  }

  const sites = [...byUrl.values()].sort((a, b) => b.calls - a.calls);
  const best = sites.reduce<number>((most, { likeness }) => Math.max(most, likeness), LIKENESS.none);
  const needed = trust === "none" ? LIKENESS.clear : best;
  const origins = new Set(sites.filter(({ likeness }) => likeness >= needed).map(({ origin }) => origin));
  for (const site of sites) {
    site.isApi = site.likeness >= needed || (site.likeness === LIKENESS.some && origins.has(site.origin));
  }
  return { sites, calls };
}

function withoutVersion(basePath: string): string {
  const last = basePath.lastIndexOf("/");
  return isVersionSegment(basePath.slice(last + 1)) ? basePath.slice(0, last) : basePath;
}

export function isUnder({ origin, pathname }: URL, base: URL): boolean {
  return origin === base.origin && `${pathname}/`.startsWith(base.pathname.replace(/\/?$/, "/"));
}
