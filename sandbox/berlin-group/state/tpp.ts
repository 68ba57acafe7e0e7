import type { X509Certificate } from "node:crypto";
import { TEST_TPPS } from "../../pki/store.js";

export interface Tpp {
  id: string;
  roles: readonly string[];
  /** The certificate that says so, if one does. */
  certificate?: X509Certificate;
}

export const DEFAULT_TPP: Tpp = { id: TEST_TPPS.tpp.organizationId, roles: TEST_TPPS.tpp.roles };
