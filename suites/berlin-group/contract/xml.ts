import { messageOf } from "../../../harness/input/errors.js";
import { fail } from "../../../harness/runner/expect.js";

/**
 * Parses a document that the bank sent, and fails the case if it is not well formed. `texts` gives the text of each
 * element at a path of names, whatever the namespace.
 */
export async function withXml<T>(xml: string, use: (texts: (path: string) => string[]) => T): Promise<T> {
  const { XmlDocument, ParseOption } = await import("libxml2-wasm");
  let document;
  try {
    // The text is decoded already, whatever its declaration says.
    document = XmlDocument.fromString(xml.replace(/^\uFEFF?\s*<\?xml[^>]*>/, ""), {
      option: ParseOption.XML_PARSE_NO_XXE,
    });
  } catch (error) {
    fail({ message: "The XML is not well formed", kind: "malformed", actual: messageOf(error).split("\n")[0] });
  }
  try {
    const xpath = (path: string): string => `/${path.replace(/\w+/g, "/*[local-name()='$&']").replaceAll("]//", "]/")}`;
    return use((path) => document.find(xpath(path)).map((node) => node.content.trim()));
  } finally {
    document.dispose();
  }
}
