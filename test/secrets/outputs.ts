import { readFileSync } from "node:fs";
import { filesIn } from "../support/files.js";

const unicodeEscaped = (text) =>
  text.replace(/\W/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** The ways in which a bank may write a value back. */
export function formsOf(value) {
  return [
    value,
    encodeURIComponent(value),
    encodeURIComponent(encodeURIComponent(value)).replace(/%[\dA-F]{2}/g, (escape) => escape.toLowerCase()),
    new URLSearchParams({ v: value }).toString(),
    JSON.stringify({ v: value }).replaceAll("/", "\\/"),
    unicodeEscaped(value),
    value.replace(/\W/g, (char) => `&#x${char.charCodeAt(0).toString(16)};`),
    Buffer.from(value).toString("base64"),
  ];
}

/** Every file's text by its name, with the base64 data in Allure's page decoded. */
export function outputsIn(folder) {
  return Object.fromEntries(
    filesIn(folder).map((file) => {
      const text = readFileSync(file, "utf8");
      const packed = file.endsWith("allure-report.html") ? [...text.matchAll(/[A-Za-z\d+/]{100,}/g)] : [];
      return [file, [text, ...packed.map(([data]) => Buffer.from(data, "base64").toString())].join("\n")];
    }),
  );
}

/** Where any of these texts shows, with what stands round it. */
export function leaks(outputs, sought) {
  const pattern = new RegExp(sought.map((text) => text.replace(/\W/g, "\\$&")).join("|"), "i");
  return Object.entries(outputs).flatMap(([name, text]) => {
    const at = text.search(pattern);
    return at === -1 ? [] : `${name}: ${text.slice(Math.max(0, at - 80), at + 60)}`;
  });
}
