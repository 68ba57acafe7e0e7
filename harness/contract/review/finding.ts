export interface SpecFinding {
  /** An error fails the file; a note is neither good nor bad. */
  level: "error" | "warning" | "note";
  /** The kind of finding, such as `example` or `standard.type`. */
  rule: string;
  message: string;
  /** Where it shows: names of schemas with the way to a member, operations, or JSON pointers. */
  places: string[];
}

const LEVELS: SpecFinding["level"][] = ["error", "warning", "note"];

/** Collects findings so that one cause is listed once, with all its places. */
export class Findings {
  private readonly byCause = new Map<string, Omit<SpecFinding, "places"> & { places: Set<string> }>();

  add(level: SpecFinding["level"], rule: string, message: string, place?: string): void {
    const cause = `${level} ${rule} ${message}`;
    let finding = this.byCause.get(cause);
    if (!finding) this.byCause.set(cause, (finding = { level, rule, message, places: new Set() }));
    if (place !== undefined) finding.places.add(place);
  }

  /** The gravest first. */
  list(): SpecFinding[] {
    return [...this.byCause.values()]
      .map((finding) => ({ ...finding, places: [...finding.places] }))
      .sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level));
  }
}
