import "reflect-metadata";
import { X509Certificate } from "@peculiar/x509";
import { decodeRoles, ORGANIZATION_IDENTIFIER, QC_STATEMENTS, type Role } from "./qc-statements.js";

/** What a certificate says about a TPP. */
export function psd2Attributes(der: Buffer): { organizationId: string | undefined; roles: Role[] } {
  const certificate = new X509Certificate(new Uint8Array(der));
  const statements = certificate.getExtension(QC_STATEMENTS);
  return {
    organizationId: certificate.subjectName.getField(ORGANIZATION_IDENTIFIER)[0],
    roles: statements ? decodeRoles(statements.value) : [],
  };
}
