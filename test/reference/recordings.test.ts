import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { auditFiles } from "../../harness/audit/audit.js";
import { SUITES } from "../../suites/registry.js";

const FOLDER = join(import.meta.dirname, "../../../shared/recordings");

function rowsOf(name, file) {
  const [head, ...lines] = readFileSync(join(FOLDER, name), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  return lines
    .map((cells) => Object.fromEntries(head.map((key, at) => [key, cells[at]])))
    .filter((row) => row.file === file);
}

/** The rule that should find what a row of BEYOND-SCHEMA.tsv describes. */
const RULES = {
  body: "bg.schema.iban",
  "header Location": "bg.http.location",
  "header X-Request-ID": "bg.http.request-id",
  "/_links": "bg.links.target",
  "/transactions/pending": "bg.transactions.booking-status",
  "/transactions/_links": "bg.transactions.paging-links",
};

/** Failures that the model-labelled tables lack. IG 5.3.1 makes both headers mandatory under the condition met here. */
const UNLISTED = {
  "comdirect.har": ["9 bg.http.notification-headers"],
  "commerzbank.har": ["9 bg.http.notification-headers"],
  "santander-de.har": ["9 bg.http.sca-approach"],
};

for (const file of readdirSync(FOLDER).filter((name) => name.endsWith(".har"))) {
  describe(`the recording ${file}`, () => {
    const [labels, beyond] = [rowsOf("EXPECTED.tsv", file), rowsOf("BEYOND-SCHEMA.tsv", file)];
    let run;
    let findings;
    before(async () => {
      run = await auditFiles(SUITES, [join(FOLDER, file)]);
      findings = run.results.flatMap(({ id, findings: own }) =>
        own.flatMap((finding) => finding.entries.map((entry) => ({ ...finding, id, entry: String(entry) }))),
      );
    });

    it("fails on a body's shape exactly where the labels say invalid", () => {
      const placeOf = ({ entry, pointer }) => `${entry} ${pointer}`;
      expect(labels).not.to.be.empty;
      expect(findings.filter(({ id }) => id === "bg.schema.response-body").map(placeOf)).to.have.members(
        labels.filter(({ verdict }) => verdict === "invalid").map(placeOf),
      );
    });

    it("shows each finding beyond the schema, and no failure besides", () => {
      for (const { entry, where, finding } of beyond) {
        const isIt = (one) =>
          one.entry === entry &&
          one.id === RULES[where] &&
          (where === "body" ? finding.includes(one.actual) : !where.startsWith("/") || one.pointer.startsWith(where));
        expect(findings.some(isIt), `${entry} ${finding}`).to.equal(true);
      }
      const listed = beyond.map(({ entry, where }) => `${entry} ${RULES[where]}`);
      const failures = findings.filter(({ id, level }) => level === "must" && id !== "bg.schema.response-body");
      expect(failures.map(({ entry, id }) => `${entry} ${id}`).filter((one) => !listed.includes(one))).to.have.members(
        UNLISTED[file] ?? [],
      );
    });

    it("skips the OAuth calls alone", () => {
      expect(run.inputs[0].skipped).to.equal(labels.filter(({ reason }) => reason.includes("OAuth")).length);
      expect(run.counts.error).to.equal(0);
    });
  });
}
