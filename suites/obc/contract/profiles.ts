export const PRODUCTS = ["sepa", "domestic", "crossBorder"] as const;
export type Product = (typeof PRODUCTS)[number];

/** How each product is written in ids, and in sentences. */
export const PRODUCT_NAMES: Record<Product, { slug: string; name: string }> = {
  sepa: { slug: "sepa", name: "SEPA" },
  domestic: { slug: "domestic", name: "domestic" },
  crossBorder: { slug: "cross-border", name: "cross-border" },
};

/** The API profiles of banks. Only `CMA9` has been seen in a list of banks, so any spelling is recognised. */
const SPELLINGS = {
  NextGenPSD2: /next.?gen|berlin/i,
  STET: /stet/i,
  PolishAPI: /polish/i,
  CMA9: /cma.?9/i,
  Czech: /czech|^cobs$/i,
  Slovak: /slovak|^sbas$/i,
  Budapest: /budapest/i,
};

export type Profile = keyof typeof SPELLINGS;
export const PROFILES = Object.keys(SPELLINGS) as [Profile, ...Profile[]];

export function profileNamed(name: unknown): Profile | undefined {
  return typeof name === "string" ? PROFILES.find((profile) => SPELLINGS[profile].test(name)) : undefined;
}

/** The profiles that have instant payments, and whose amounts Mastercard holds to four decimals. */
export function isNextGenOrStet(profile: Profile | undefined): boolean {
  return profile === "NextGenPSD2" || profile === "STET";
}
