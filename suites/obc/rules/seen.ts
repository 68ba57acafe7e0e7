import { Recent } from "../../../harness/runner/recent.js";

const KEPT = 20_000;

export interface Seen {
  value: string;
  entry: number;
}

export function remember(): Recent<Seen> {
  return new Recent(KEPT);
}
