import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../input-error.js";
import type { Authority, Credential, TppProfile, Usage } from "./issue.js";

const ALL_ROLES = ["PSP_PI", "PSP_AI", "PSP_IC"] as const;
const DAYS = 365;
const FIRST = { name: "Example TPP", organizationId: "PSDDE-BAFIN-100001", roles: ALL_ROLES, days: DAYS };

export const TEST_TPPS = {
  tpp: FIRST,
  secondTpp: { name: "Second TPP", organizationId: "PSDDE-BAFIN-100002", roles: ALL_ROLES, days: DAYS },
  expired: { ...FIRST, days: -1 },
  wrongRole: { name: "Card Issuer", organizationId: "PSDDE-BAFIN-100003", roles: ["PSP_IC"], days: DAYS },
} satisfies Record<string, TppProfile>;

export type TestTpp = keyof typeof TEST_TPPS;

// Making a key is slow, so a process makes each certificate once, however many sandboxes it starts.
let authority: Promise<Authority> | undefined;
const issued = new Map<string, Promise<Credential>>();

function sharedAuthority(): Promise<Authority> {
  return (authority ??= import("./issue.js").then(({ createAuthority }) => createAuthority()));
}

function once(name: string, issue: (authority: Authority) => Promise<Credential>): Promise<Credential> {
  const credential = issued.get(name) ?? sharedAuthority().then(issue);
  issued.set(name, credential);
  return credential;
}

/** One sandbox's view of the test certificates. Nothing is made or written until it is asked for. */
export class Pki {
  private folder?: Promise<string>;

  constructor(private readonly keepIn?: string) {}

  /** The certificate of the authority, as PEM. */
  async authority(): Promise<string> {
    return (await sharedAuthority()).cert;
  }

  server(): Promise<Credential> {
    return once("server", (ca) => ca.issueServer());
  }

  credential(tpp: TestTpp, usage: Usage): Promise<Credential> {
    return once(`${tpp}-${usage}`, (ca) => ca.issueTpp(TEST_TPPS[tpp], usage));
  }

  async authorityFile(): Promise<string> {
    return this.write("ca.pem", await this.authority());
  }

  /** The paths of a certificate and its key, as a target file takes them. */
  async files(tpp: TestTpp, usage: Usage): Promise<{ cert: string; key: string }> {
    const { cert, key } = await this.credential(tpp, usage);
    return { cert: await this.write(`${tpp}-${usage}.pem`, cert), key: await this.write(`${tpp}-${usage}.key`, key) };
  }

  /** Writes a file that only its owner can read, and gives its path. */
  async write(name: string, content: string | Uint8Array): Promise<string> {
    const path = join(await (this.folder ??= this.makeFolder()), name);
    await writeFile(path, content, { mode: 0o600 });
    return path;
  }

  async removeTemporaryFiles(): Promise<void> {
    if (this.folder && this.keepIn === undefined) await rm(await this.folder, { recursive: true, force: true });
  }

  private async makeFolder(): Promise<string> {
    if (this.keepIn === undefined) return mkdtemp(join(tmpdir(), "psd2-sandbox-"));
    try {
      await mkdir(this.keepIn, { recursive: true });
    } catch (error) {
      throw new InputError(`${this.keepIn} cannot hold the certificates: ${(error as Error).message}`);
    }
    return resolve(this.keepIn);
  }
}
