import { readDocument } from "../../../harness/contract/document.js";
import { contractOf, loadContract, readOpenApi } from "../../../harness/contract/load.js";
import type { Contract, Schema } from "../../../harness/contract/types.js";
import { InputError } from "../../../harness/input/errors.js";
import { valueAt, type JsonObject } from "../../../harness/input/json.js";
import { packageFile } from "../../../harness/package.js";
import { BANK_FILE_OPTIONS, STANDARD_OPTIONS } from "./corrections.js";

export { requestSchema, responseSchema } from "./branches.js";

/** One row of specs/berlin-group/versions.yaml. */
interface Difference {
  from: string;
  to: string;
  at: string;
  addCode?: string;
  dropCode?: string;
  set?: Schema;
}

const loaded = new Map<string | undefined, Promise<Contract>>();

/** The bundled contract in one edition. Without a version, members are mandatory as in IG 1.3.8 and limits are the latest. */
export function loadBerlinGroupContract(version?: string): Promise<Contract> {
  let contract = loaded.get(version);
  if (!contract) loaded.set(version, (contract = loadEdition(version)));
  return contract;
}

/** A bank's file, or the official one, corrected where taking it literally would condemn legal traffic. */
export function loadBankContract(file: string): Promise<Contract> {
  return loadContract(file, BANK_FILE_OPTIONS);
}

async function loadEdition(version: string | undefined): Promise<Contract> {
  if (version !== undefined && !/^1\.3\.(?:[4-9]|1[0-4])$/.test(version)) {
    throw new InputError(`Berlin Group version "${version}" is not known; 1.3.4 to 1.3.14 are`);
  }
  const file = packageFile("specs/berlin-group/openapi.yaml");
  const document = await readOpenApi(file, []);
  for (const difference of (await readDocument(packageFile("specs/berlin-group/versions.yaml"), [])) as Difference[]) {
    const applies =
      version !== undefined &&
      patchOf(difference.from) <= patchOf(version) &&
      patchOf(version) <= patchOf(difference.to);
    (applies ? apply : mention)(valueAt(document.components, difference.at) as JsonObject, difference);
  }
  if (version !== undefined) (document.info as JsonObject).version = version;
  return contractOf(file, document, STANDARD_OPTIONS, []);
}

function apply(schema: Schema, { to, addCode, dropCode, set }: Difference): void {
  if (addCode) schema.enum = [...(schema.enum as string[]), addCode];
  if (dropCode) {
    schema.enum = (schema.enum as string[]).filter((code) => code !== dropCode);
    note(schema, `enum ${dropCode}`, `${dropCode} came after version ${to}`);
  }
  if (Number(set?.maxLength) < Number(schema.maxLength)) {
    note(schema, "maxLength", `the latest versions allow ${Number(schema.maxLength)}`);
  }
  Object.assign(schema, set);
}

/** Lets a violation say which edition allowed the value. */
function mention(schema: Schema, { from, to, addCode, set }: Difference): void {
  const editions = `versions ${from} to ${to}`;
  if (addCode) note(schema, `enum ${addCode}`, `${editions} allowed ${addCode}`);
  const limit = Number(set?.maxLength);
  if (limit > Number(schema.maxLength)) note(schema, "maxLength", `${editions} allowed ${limit}`);
}

function note(schema: Schema, violation: string, remark: string): void {
  schema["x-note"] = { ...(schema["x-note"] as JsonObject | undefined), [violation]: remark };
}

function patchOf(version: string): number {
  return Number(version.split(".")[2]);
}
