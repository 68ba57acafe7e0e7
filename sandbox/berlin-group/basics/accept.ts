function weightOf(type: string, ranges: string[][]): number {
  // The most specific range decides (RFC 7231, 5.3.2).
  for (const name of [type, type.replace(/\/.*/, "/*"), "*/*"]) {
    const range = ranges.find(([first]) => first === name);
    if (range) return Number(range.find((parameter) => parameter.startsWith("q="))?.slice(2) ?? 1);
  }
  return 0;
}

/** The offer that an Accept header likes best; the first, where it does not mind. */
export function negotiate(accept: string | undefined, offers: readonly string[]): string | undefined {
  if (!accept || accept === offers[0]) return offers[0];
  const ranges = accept.split(",").map((range) => range.split(";").map((part) => part.trim().toLowerCase()));
  const weights = offers.map((offer) => weightOf(offer, ranges));
  const best = Math.max(...weights);
  return best > 0 ? offers[weights.indexOf(best)] : undefined;
}
