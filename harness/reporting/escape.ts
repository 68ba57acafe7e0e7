/** Controls, line separators, marks that reorder or hide text, lone surrogates and the two that XML forbids. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\u200B\uFEFF\uFFFE\uFFFF]/gu;
const SHORT_FORMS: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function spellOut(char: string): string {
  return SHORT_FORMS[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Foreign text as one harmless line: what a terminal would obey, or a reader would not see, is spelled out. */
export function plainText(text: string): string {
  return text.replace(UNSAFE, spellOut);
}

/** As `plainText`, but lines and tabs stay. */
export function plainLines(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(UNSAFE, (char) => ("\n\t".includes(char) ? char : spellOut(char)));
}

/** Text for an element or a quoted attribute of HTML or XML. */
export function markupText(text: string): string {
  return plainLines(text).replace(/[&<>"']/g, (char) => ENTITIES[char] ?? char);
}
