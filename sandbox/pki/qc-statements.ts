import { BaseBlock, Constructed, fromBER, ObjectIdentifier, Sequence, Utf8String } from "asn1js";

export const QC_STATEMENTS = "1.3.6.1.5.5.7.1.3";
export const ORGANIZATION_IDENTIFIER = "2.5.4.97";

// ETSI EN 319 412-5 and TS 119 495.
const QC_COMPLIANCE = "0.4.0.1862.1.1";
const QC_TYPE = "0.4.0.1862.1.6";
const QC_TYPES = { qseal: `${QC_TYPE}.2`, qwac: `${QC_TYPE}.3` };
const PSD2_STATEMENT = "0.4.0.19495.2";
export const ROLES = {
  PSP_AS: "0.4.0.19495.1.1",
  PSP_PI: "0.4.0.19495.1.2",
  PSP_AI: "0.4.0.19495.1.3",
  PSP_IC: "0.4.0.19495.1.4",
};

export type Role = keyof typeof ROLES;
export type Usage = keyof typeof QC_TYPES;

const oid = (value: string): BaseBlock => new ObjectIdentifier({ value });
const utf8 = (value: string): BaseBlock => new Utf8String({ value });
const sequence = (...value: BaseBlock[]): BaseBlock => new Sequence({ value });

export function encodeQcStatements(usage: Usage, roles: readonly Role[], authorityId: string): ArrayBuffer {
  const rolesOfPsp = sequence(...roles.map((role) => sequence(oid(ROLES[role]), utf8(role))));
  return sequence(
    sequence(oid(QC_COMPLIANCE)),
    sequence(oid(QC_TYPE), sequence(oid(QC_TYPES[usage]))),
    sequence(oid(PSD2_STATEMENT), sequence(rolesOfPsp, utf8("Test competent authority"), utf8(authorityId))),
  ).toBER();
}

const childrenOf = (node: BaseBlock | undefined): BaseBlock[] =>
  node instanceof Constructed ? node.valueBlock.value : [];
const oidOf = (node: BaseBlock | undefined): string => (node instanceof ObjectIdentifier ? node.getValue() : "");

/** The roles in the value of a QCStatements extension. */
export function decodeRoles(extension: ArrayBuffer): Role[] {
  const statements = childrenOf(fromBER(extension).result).map(childrenOf);
  const psd2 = statements.find(([id]) => oidOf(id) === PSD2_STATEMENT)?.[1];
  const held = childrenOf(childrenOf(psd2)[0]).map((role) => oidOf(childrenOf(role)[0]));
  return (Object.keys(ROLES) as Role[]).filter((role) => held.includes(ROLES[role]));
}
