/** A stretch of a text, up to but not including `end`. */
export interface Span {
  start: number;
  end: number;
}

const BYTE = "%[89abAB][\\da-fA-F]";
/** One character as JSON, a URL, HTML or a JSON pointer writes it. */
const ESCAPE = new RegExp(
  [
    '\\\\(?:u[\\da-fA-F]{4}|["\\\\/bfnrt])',
    `%(?:[0-7][\\da-fA-F]|[cdCD][\\da-fA-F]${BYTE}|[eE][\\da-fA-F](?:${BYTE}){2}|[fF][0-4](?:${BYTE}){3})`,
    "&(?:#[xX][\\da-fA-F]{1,5}|#\\d{1,6}|amp|lt|gt|quot|apos);",
    "~[01]",
  ].join("|"),
  "g",
);
const ESCAPE_START = /[\\%&~]/;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

function charOf(escape: string): string {
  if (escape.startsWith("\\")) return JSON.parse(`"${escape}"`) as string;
  if (escape.startsWith("%")) return Buffer.from(escape.replaceAll("%", ""), "hex").toString();
  if (escape.startsWith("~")) return escape === "~0" ? "~" : "/";
  const name = escape.slice(1, -1);
  return ENTITIES[name] ?? String.fromCodePoint(Number(name.replace("#", "0")));
}

/** The text with one layer of escapes undone. */
export function unescaped(text: string): string {
  return ESCAPE_START.test(text) ? text.replace(ESCAPE, charOf) : text;
}

/**
 * Where spans stand in `text`, widened so that none cuts an escape in two.
 * @param spans In order and apart. They are places in `unescaped(text)` or, with `areRaw`, in the text itself.
 */
export function placesIn<T extends Span>(text: string, spans: readonly T[], areRaw = false): T[] {
  const escapes = text.matchAll(ESCAPE);
  let escape = escapes.next().value;
  /** How much longer the text is than what the spans count in, before `escape`. */
  let shift = 0;
  const place = (at: number, side: keyof Span): number => {
    for (; escape && escape.index - shift < at; escape = escapes.next().value) {
      const [written] = escape;
      const length = areRaw ? written.length : charOf(written).length;
      if (at < escape.index - shift + length) return escape.index + (side === "end" ? written.length : 0);
      shift += written.length - length;
    }
    return at + shift;
  };
  return spans.map((span) => ({ ...span, start: place(span.start, "start"), end: place(span.end, "end") }));
}
