import { isObject, valueAt } from "../../../harness/input/json.js";

/** The links at `pointer` by name. A bare string breaks IG 14.7, but is taken too, so that flows go on. */
export function linksAt(json: unknown, pointer = "/_links"): Record<string, string> {
  const links = valueAt(json, pointer);
  const hrefs: Record<string, string> = {};
  for (const [name, link] of isObject(links) ? Object.entries(links) : []) {
    const href = isObject(link) ? link.href : link;
    if (typeof href === "string") hrefs[name] = href;
  }
  return hrefs;
}

/** Whether text is a URI reference by the characters that RFC 3986 allows. */
export function isUriReference(text: string): boolean {
  return /^[\w\-.~:/?#[\]@!$&'()*+,;=%]+$/.test(text) && URL.canParse(text, "https://bank.example");
}

/**
 * A link that starts at the version, such as `/v1/payments`, is relative to the provider, which IG 4.4 defines as host
 * and path. `root` is that provider.
 */
export function resolveLink(href: string, root: string): URL | undefined {
  const address = /^\/?v\d+(\.\d+)?\//.test(href) ? `${root}/${href.replace(/^\//, "")}` : href;
  try {
    return new URL(address, `${root}/`);
  } catch {
    return undefined;
  }
}

/** A path segment with only what must be escaped escaped: ids often hold `=`, and not every bank decodes it. */
export function segment(id: string): string {
  return id.replace(/[^\w\-.~!$&'()*+,=:@]+/gu, (text) => encodeURIComponent(Buffer.from(text).toString()));
}
