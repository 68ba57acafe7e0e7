import type { Status } from "../../runner/results.js";
import { type Markup, markup } from "../markup.js";
import { STATUS_LABELS } from "../wording.js";

/** Each status has a sign and a pattern of its own, so that a grey print loses nothing. In the order shown. */
export const LOOKS: Record<Status, { sign: string; ink: string; tint: string; pattern: string; meaning: string }> = {
  passed: { sign: "✓", ink: "#1c6b45", tint: "#a9d8bf", pattern: "", meaning: "Tested, and nothing was found." },
  failed: {
    sign: "✕",
    ink: "#b3261e",
    tint: "#fbd9d6",
    pattern: "M-1 -1h8v8h-8z",
    meaning: "The target breaks a mandatory (MUST) requirement.",
  },
  warned: {
    sign: "!",
    ink: "#8a5a00",
    tint: "#fbdf9b",
    pattern: "M-1 1l2-2M0 6l6-6M5 7l2-2",
    meaning: "The target departs from a recommendation, or from a less certain source. This does not fail it.",
  },
  waived: {
    sign: "W",
    ink: "#1d5c96",
    tint: "#cfe3f6",
    pattern: "M0 3h6",
    meaning: "The target deviates, and whoever ran the test has accepted that with a reason.",
  },
  blocked: {
    sign: "?",
    ink: "#643fa0",
    tint: "#e3d8f5",
    pattern: "M0 0l6 6M0 6l6-6",
    meaning: "It applies, but could not be tested in full. This is neither a pass nor a failure.",
  },
  error: {
    sign: "E",
    ink: "#1f2933",
    tint: "#c3cad3",
    pattern: "M3 0v6",
    meaning: "The test tool itself failed. This says nothing of the target.",
  },
  "not-applicable": {
    sign: "–",
    ink: "#5c6875",
    tint: "#f4f6f8",
    pattern: "M2.5 3h1",
    meaning: "The target does not offer it, the run was not permitted to try it, or no exchange was subject to it.",
  },
};

export const SHOWN_STATUSES = Object.keys(LOOKS) as Status[];

export function badge(status: Status): Markup {
  return markup`<span class="badge ${status}"><i aria-hidden="true">${LOOKS[status].sign}</i>${STATUS_LABELS[status]}</span>`;
}
