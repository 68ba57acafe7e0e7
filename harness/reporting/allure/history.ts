import { existsSync, readFileSync } from "node:fs";
import type { createHistory } from "@allurereport/core";
import { isObject } from "../../input/json.js";
import { writeFileAtomically } from "../../input/write-file.js";

const RUNS_KEPT = 20;

export type HistoryPoint = ReturnType<typeof createHistory>;

/** The runs in a history file. Lines that a cache or a merge has damaged are dropped, since Allure would crash on them. */
export function mendHistory(file: string): string[] {
  const lines = existsSync(file) ? readFileSync(file, "utf8").split("\n").filter(Boolean) : [];
  const sound = lines.filter(isPoint);
  if (sound.length < lines.length) save(file, sound);
  return sound;
}

/** Allure's own way to append is not atomic, and keeps every label of every test. */
export function appendHistory(file: string, earlier: readonly string[], point: HistoryPoint): void {
  const line = JSON.stringify(point, (key, value: unknown) => (key === "labels" ? [] : value));
  save(file, [...earlier, line].slice(-RUNS_KEPT));
}

function save(file: string, lines: readonly string[]): void {
  writeFileAtomically(file, lines.map((line) => `${line}\n`).join(""));
}

function isPoint(line: string): boolean {
  try {
    const point: unknown = JSON.parse(line);
    return isObject(point) && isObject(point.testResults) && Object.values(point.testResults).every(isObject);
  } catch {
    return false;
  }
}
