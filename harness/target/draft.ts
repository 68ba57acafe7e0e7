import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { contractOf, readOpenApi } from "../contract/load.js";
import { InputError } from "../input/errors.js";
import { type JsonObject, listAt, textAt } from "../input/json.js";
import { packageFile, TOOL } from "../package.js";
import type { SuiteDefinition } from "../runner/suite.js";
import { commentLines, type Draft, draftYaml, env } from "./draft-yaml.js";
import type { ApiFile } from "./drafter.js";
import { bundledProfiles, mergeSettings } from "./layers.js";
import { findSuite, loadTarget, targetSchema } from "./load.js";

export const NO_ADDRESS = "https://sandbox.bank.example";
const SCHEMA = "schemas/target.schema.json";

/** Paths are relative to the working directory. */
export interface Answers {
  suite?: string;
  name?: string;
  baseUrl?: string;
  environment?: "sandbox" | "production";
  profile?: string;
  spec?: string;
  cert?: string;
  key?: string;
}

export async function readApiFile(file: string): Promise<ApiFile> {
  const document = await readOpenApi(file, []);
  const contract = await contractOf(file, document, {}, []);
  const host = textAt(document, "/host");
  const declared = listAt(document, "/servers").map((server) =>
    (textAt(server, "/url") ?? "").replace(
      /\{([^{}]+)\}/g,
      (whole, name: string) => textAt(server, `/variables/${name}/default`) ?? whole,
    ),
  );
  const servers = host ? [`https://${host}${textAt(document, "/basePath") ?? ""}`] : declared;
  return {
    contract,
    description: textAt(document, "/info/description") ?? "",
    servers: [...new Set(servers.filter((url) => /^https?:\/\/[!-~]{1,300}$/.test(url)))].slice(0, 9),
  };
}

export async function suiteOfFile(suites: readonly SuiteDefinition[], api: ApiFile): Promise<SuiteDefinition> {
  for (const suite of suites) if (await (await suite.drafter?.())?.recognises(api)) return suite;
  throw new InputError(`${api.contract.file}: no suite can test this API`);
}

/** The text of a target file that is to be saved as `file`. Whatever needs a secret is left as a comment. */
export async function draftTarget(
  suites: readonly SuiteDefinition[],
  file: string,
  answers: Answers,
  known?: ApiFile,
): Promise<{ text: string; suite: SuiteDefinition; toDo: string[] }> {
  const { name, baseUrl = NO_ADDRESS, environment = "sandbox", profile, spec } = answers;
  const api = known ?? (spec === undefined ? undefined : await readApiFile(spec));
  const named = answers.suite ?? (api && profile === undefined ? (await suiteOfFile(suites, api)).name : undefined);
  const checked = await loadTarget(suites, { environment }, { suite: named, name, baseUrl, profile }, {});
  const suite = findSuite(suites, checked.suite);
  const own = (await (await suite.drafter?.())?.draft(api)) ?? { set: {}, suggested: {}, notes: {}, toDo: [] };

  const folder = dirname(resolve(file));
  const from = (path: string | undefined): string | undefined => path && relative(folder, path).replaceAll(sep, "/");
  const tls = certificateOf(answers, from);
  const set = {
    name,
    suite: suite.name,
    baseUrl: checked.baseUrl,
    environment,
    profile: profile !== undefined && bundledProfiles().includes(profile) ? profile : from(profile),
    spec: from(spec),
    tls: tls.set,
  };
  const servers = api?.servers.map((url) => `  ${url}`) ?? [];
  const draft: Draft = {
    // What a profile says of the bank is better than a default or a guess from its file.
    set: profile === undefined ? mergeSettings(set, own.set) : set,
    suggested: [{ tls: tls.suggested }, own.suggested, SUGGESTED, own.set].reduce<JsonObject>(
      (all, more) => mergeSettings(all, mergeSettings(more, all)),
      {},
    ),
    notes: {
      baseUrl: [
        answers.baseUrl === undefined
          ? "Where the API is. This address is a stand-in: replace it."
          : "Where the API is.",
        ...(servers.length > 0 ? ["The OpenAPI file names these servers:", ...servers] : []),
      ].join("\n"),
      permit: "Nothing is authorised, guessed or used up unless you permit it here.",
      ...own.notes,
    },
  };
  const schema = from(schemaNear(folder));
  const heading = [
    ...(schema ? [`yaml-language-server: $schema=${schema.startsWith(".") ? schema : `./${schema}`}`] : []),
    `A target for ${TOOL.name}: ${suite.title}.`,
    "Take the # off a setting, and off the group above it, to use it. ${NAME} is read from the environment.",
  ];
  return {
    text: `${heading.flatMap((line) => commentLines(line, "", Infinity)).join("\n")}\n\n${draftYaml(draft, targetSchema(suites), suite.section)}`,
    suite,
    toDo: [...(answers.baseUrl === undefined ? ["Set baseUrl."] : []), ...own.toDo],
  };
}

const SUGGESTED = {
  headers: { "X-API-Key": env("BANK_API_KEY") },
  permit: { authorisePayments: false, wrongCredentials: false, replaceConsents: false, exhaustAllowance: false },
  maxAmount: "10.00",
  customer: { person: true },
  origins: ["https://login.bank.example"],
  rate: 5,
};

function certificateOf(
  { cert, key }: Answers,
  from: (path: string | undefined) => string | undefined,
): { set?: JsonObject; suggested: JsonObject } {
  const missing = [cert, key].find((path) => path !== undefined && !existsSync(path));
  if (missing !== undefined) throw new InputError(`${missing}: no such file`);
  const passphrase = env("TLS_PASSPHRASE");
  if (isPkcs12(cert)) return { set: { pkcs12: from(cert) }, suggested: { passphrase } };
  if ((cert === undefined) !== (key === undefined)) {
    throw new InputError("--cert and --key go together, unless --cert is a .p12 or .pfx file.");
  }
  return {
    set: cert === undefined ? undefined : { cert: from(cert), key: from(key) },
    suggested: { cert: "qwac.pem", key: "qwac-key.pem", passphrase },
  };
}

export function isPkcs12(file = ""): boolean {
  return /\.(p12|pfx)$/i.test(file);
}

/** The schema of the package as the user's project has it installed, or else this copy's. */
function schemaNear(folder: string): string | undefined {
  const installed = join(folder, "node_modules", TOOL.name, SCHEMA);
  if (existsSync(installed)) return installed;
  if (dirname(folder) !== folder) return schemaNear(dirname(folder));
  return existsSync(packageFile(SCHEMA)) ? packageFile(SCHEMA) : undefined;
}
