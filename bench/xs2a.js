// Both tools on adorsys XS2A. Schemathesis's findings are matched with the labels in schemathesis/xs2a-labels.yaml.
// Usage: node bench/xs2a.js [--contract official|bundled] [--resume]
// --resume takes the last run of Schemathesis, and repeats only ours.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { parseArgs } from "node:util";
import { parse } from "yaml";
import { runTarget } from "../dist/index.js";
import { configure, startXs2a } from "../interop/xs2a/server.js";
import { CLI, figures, scratch } from "./measure.js";
import { writeContract } from "./schemathesis/contract.js";
import { pinTestData } from "./schemathesis/pin.js";
import { runSchemathesis } from "./schemathesis/run.js";

const TARGET = join(import.meta.dirname, "../interop/xs2a/xs2a.yaml");
const CERTIFICATES = {
  tpp: "",
  second: "--organization-id PSDDE-BAFIN-200002",
  "funds-only": "--organization-id PSDDE-BAFIN-300003 --roles PSP_IC",
  expired: "--days -1",
};
const { values } = parseArgs({ options: { contract: { type: "string" }, resume: { type: "boolean" } } });
const contract = writeContract(scratch, values.contract);
const folder = join(import.meta.dirname, "../reports/bench", `xs2a-${contract.name}`);
mkdirSync(folder, { recursive: true });
for (const [name, flags] of Object.entries(CERTIFICATES)) {
  execFileSync(process.execPath, [CLI, "certs", "--out", join(scratch, name), ...flags.split(" ").filter(Boolean)]);
}

async function runTheirs(url) {
  const saved = join(folder, "theirs.json");
  if (values.resume && existsSync(saved)) return JSON.parse(readFileSync(saved, "utf8"));
  const target = { ...parse(readFileSync(TARGET, "utf8")), baseUrl: url };
  const certificate = readFileSync(join(scratch, "tpp/qwac.pem"), "utf8").replaceAll("\n", "");
  const data = await pinTestData(target, { ...target.headers, [target.tls.forwardHeader]: certificate });
  if (data.problem) throw new Error(data.problem);
  data.accept = "application/json";
  const run = await runSchemathesis({ url, contract, data, folder, examples: 25 });
  writeFileSync(saved, JSON.stringify(run, undefined, 1));
  return run;
}

async function runBoth({ url }) {
  await configure(url);
  Object.assign(process.env, { XS2A_URL: url, XS2A_CERTS: scratch });
  const options = { flags: { spec: contract.file }, out: join(folder, "ours"), reports: ["json"] };
  return [await runTarget(TARGET, options), await runTheirs(url)];
}

const server = await startXs2a(join(folder, "xs2a.log"));
const [ours, theirs] = await runBoth(server).finally(server.stop);

const ourLines = ours.results.flatMap(({ id, kind, findings }) =>
  findings.map((finding) => `${id}: ${(kind === "check" && finding.case) || finding.message}`),
);
const lineOf = ({ kind, status, request, defect, message, body, response }) =>
  [kind, status, request, defect, message, "sent", body, "got", response].join(" ").replace(/\s+/g, " ");
const labels = parse(readFileSync(join(import.meta.dirname, "schemathesis/xs2a-labels.yaml"), "utf8"));
const labelled = theirs.findings.map(lineOf).map((line) => ({
  line,
  label: labels.find(({ match }) => new RegExp(match).test(line)),
}));
const reported = labels.filter((label) => labelled.some((finding) => finding.label === label));
const isOurs = (label) => label.ours && ourLines.some((line) => new RegExp(label.ours).test(line));
const count = (verdict) => reported.filter((label) => label.verdict === verdict).length;
const missed = reported.filter((label) => label.verdict === "defect" && !isOurs(label));
const unlabelled = labelled.filter(({ label }) => !label);

console.log(`The contract is the ${contract.name} one. What the tools reported is in ${relative(".", folder)}.\n`);
console.log(figures`Ours: ${ours.requests} requests in ${ours.durationMs / 1e3} s, with ${ourLines.length} findings.`);
console.log(
  figures`Schemathesis: ${theirs.requests} requests in ${theirs.seconds} s, with ${count("defect")} defects,`,
);
console.log(
  figures`${count("false alarm")} kinds of false alarm, and ${count("open")} that the guidelines leave open.`,
);
console.log(`Of its defects, ours finds ${count("defect") - missed.length}.`);
for (const { finding } of missed) console.log(`missed      ${finding}`);
for (const { line } of unlabelled) console.log(`unlabelled  ${line.slice(0, 400)}`);
process.exitCode = missed.length + unlabelled.length > 0 ? 1 : 0;
