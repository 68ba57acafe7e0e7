import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { InputError, messageOf } from "../harness/input/errors.js";
import type { Role } from "../sandbox/pki/qc-statements.js";

const ROLES: readonly Role[] = ["PSP_PI", "PSP_AI", "PSP_IC", "PSP_AS"];
const USAGES = ["qwac", "qseal"] as const;
const LONGEST_DAYS = 3650;

interface Flags {
  out: string;
  name: string;
  organizationId: string;
  domain: string;
  roles: Role[];
  days: number;
  pkcs12?: string;
}

function roles(list: string): Role[] {
  return list.split(",").map((typed) => {
    const role = ROLES.find((each) => each === typed.trim().toUpperCase());
    if (!role) throw new InvalidArgumentError(`Choose from ${ROLES.join(", ")}.`);
    return role;
  });
}

function organizationId(value: string): string {
  if (/^PSD[A-Z]{2}-[A-Z]{2,8}-.+$/.test(value)) return value;
  throw new InvalidArgumentError("It is PSD, a country, the authority and a licence number, as in PSDDE-BAFIN-100001.");
}

function days(value: string): number {
  if (/^-?\d+$/.test(value) && Math.abs(Number(value)) <= LONGEST_DAYS) return Number(value);
  throw new InvalidArgumentError(`It must be a whole number from -${LONGEST_DAYS} to ${LONGEST_DAYS}.`);
}

async function makeFiles(flags: Flags): Promise<Map<string, string | Buffer>> {
  const { createAuthority } = await import("../sandbox/pki/issue.js");
  const authority = await createAuthority();
  const files = new Map<string, string | Buffer>([
    ["ca.pem", authority.cert],
    ["ca.key", authority.key],
  ]);
  for (const usage of USAGES) {
    const credential = await authority.issueTpp(flags, usage);
    files.set(`${usage}.pem`, credential.cert).set(`${usage}.key`, credential.key);
    if (flags.pkcs12 === undefined) continue;
    const { toPkcs12 } = await import("../sandbox/pki/pkcs12.js");
    files.set(`${usage}.p12`, toPkcs12(credential, authority.cert, flags.pkcs12));
  }
  return files;
}

async function writeCertificates(flags: Flags): Promise<void> {
  const files = Array.from(await makeFiles(flags), ([name, content]) => ({ path: join(flags.out, name), content }));
  const existing = files.find(({ path }) => existsSync(path));
  if (existing)
    throw new InputError(`${existing.path} exists, so nothing was written. Choose another folder with --out.`);
  try {
    mkdirSync(flags.out, { recursive: true });
    for (const { path, content } of files) {
      writeFileSync(path, content, { flag: "wx", mode: path.endsWith(".pem") ? 0o644 : 0o600 });
      console.log(path);
    }
  } catch (error) {
    throw new InputError(`Cannot write to ${flags.out}: ${messageOf(error)}`);
  }
}

export function register(program: Command): void {
  program
    .command("certs")
    .description("Make a test CA, and a QWAC and a QSEAL with the PSD2 QCStatement")
    .requiredOption("--out <dir>", "where to write them; no file is overwritten")
    .option("--roles <list>", `of ${ROLES.join(", ")}`, roles, ROLES.slice(0, 3))
    .option("--organization-id <id>", "the organizationIdentifier", organizationId, "PSDDE-BAFIN-100001")
    .option("--name <name>", "the TPP's name", "Example TPP")
    .option("--domain <name>", "the QWAC's domain", "tpp.example")
    .option("--days <n>", "days until they expire; negative for expired ones", days, 365)
    .option("--pkcs12 <passphrase>", "also write .p12 files under this passphrase")
    .addHelpText(
      "after",
      `
Examples:
  psd2-conformance certs --out certs
  psd2-conformance certs --out expired --roles PSP_AI --days -1 --pkcs12 changeit`,
    )
    .action(writeCertificates);
}
