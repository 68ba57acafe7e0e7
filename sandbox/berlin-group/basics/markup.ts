/** Text made safe for XML and HTML. */
export const escape = (text: string): string => text.replace(/[<>&"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

export const tag = (name: string, ...content: string[]): string => `<${name}>${content.join("")}</${name}>`;

export function isoDocument(message: string, content: string): string {
  const root = `<Document xmlns="urn:iso:std:iso:20022:tech:xsd:${message}">`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}${content}</Document>\n`;
}
