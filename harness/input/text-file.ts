import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { codeOf, InputError, messageOf } from "./errors.js";
import { megabytes } from "./limits.js";

export interface TextFile {
  text: string;
  /** The places in `text` of the bytes that are not UTF-8, and were read as Windows-1252. */
  guessedAt?: number[];
  /** The line of the first of them. */
  guessedAtLine?: number;
}

const CAUSES: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "this is a folder, not a file",
  EACCES: "no permission to read it",
};

export function readBytes(file: string, maxBytes: number): Buffer {
  try {
    const about = statSync(file);
    const { size } = about;
    // A device has no size to check, and may have no end.
    if (about.isCharacterDevice() || about.isBlockDevice()) throw new Error("this is a device, not a file");
    if (size > maxBytes) throw new Error(`its ${megabytes(size)} are over the limit of ${megabytes(maxBytes)}`);
    return readFileSync(file);
  } catch (error) {
    throw new InputError(`${file}: ${CAUSES[codeOf(error) ?? ""] ?? messageOf(error)}`);
  }
}

/** Reads text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, or a Windows code page. */
export function readTextFile(file: string, maxBytes: number): TextFile {
  const bytes = readBytes(file, maxBytes);
  const utf16 = utf16Order(bytes);
  if (utf16 === "utf-32") throw new InputError(`${file}: the file is UTF-32. Save it as UTF-8.`);
  if (utf16) return { text: withoutMarks(new TextDecoder(utf16).decode(bytes)) };
  if (isUtf8(bytes)) return { text: withoutMarks(bytes.toString("utf8")) };
  return decodeMixed(bytes);
}

function withoutMarks(text: string): string {
  return text.startsWith("\uFEFF") ? text.replace(/^\uFEFF+/, "") : text;
}

/** What looks like one character of UTF-8, or else one byte that is not ASCII. */
const NOT_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Only the bytes that cannot be UTF-8 are guessed at, so that a stray one does not garble the rest of the file. */
function decodeMixed(bytes: Buffer): TextFile {
  const windows1252 = new TextDecoder("windows-1252");
  const guessedAt: number[] = [];
  let shrunk = 0;
  const saved = bytes.toString("latin1").replace(/^(\xef\xbb\xbf)+/, "");
  const text = saved.replace(NOT_ASCII, (written, offset: number) => {
    const part = Buffer.from(written, "latin1");
    const isGuess = !isUtf8(part);
    if (isGuess) guessedAt.push(offset - shrunk);
    // Without `stream`, some Node versions take a Latin-1 shortcut that loses the euro sign.
    const read = isGuess ? windows1252.decode(part, { stream: true }) : part.toString("utf8");
    shrunk += written.length - read.length;
    return read;
  });
  return { text, guessedAt, guessedAtLine: parseInt(placeAt(text, guessedAt[0] ?? 0)) };
}

/** Every format that we read starts with an ASCII character, so a zero byte beside it gives UTF-16 away. */
function utf16Order([first, second, third, fourth]: Buffer): "utf-16le" | "utf-16be" | "utf-32" | undefined {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0)) return "utf-32";
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return undefined;
}

/** `line:column` of a position in a text, both counted from 1. */
export function placeAt(text: string, offset: number): string {
  let line = 1;
  let lineStart = 0;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", at + 1)) {
    line += 1;
    lineStart = at + 1;
  }
  return `${line}:${offset - lineStart + 1}`;
}
