import type { Table } from "../changes/change.js";
import { ACCOUNT_FAULTS } from "./accounts.js";
import { AUTHORISATION_FAULTS } from "./authorisation.js";
import { BASKET_AND_FUNDS_FAULTS } from "./baskets-and-funds.js";
import { CONSENT_FAULTS } from "./consents.js";
import { DATA_TYPE_FAULTS } from "./data-types.js";
import { ENFORCEMENT_FAULTS } from "./enforcement.js";
import { HTTP_FAULTS } from "./http.js";
import { PAYMENT_KIND_FAULTS } from "./payment-kinds.js";
import { PAYMENT_FAULTS } from "./payments.js";
import { SECURITY_FAULTS } from "./security.js";
import { TRANSACTION_FAULTS } from "./transactions.js";

export const FAULTS: readonly Table[] = [
  HTTP_FAULTS,
  DATA_TYPE_FAULTS,
  PAYMENT_FAULTS,
  PAYMENT_KIND_FAULTS,
  CONSENT_FAULTS,
  ENFORCEMENT_FAULTS,
  ACCOUNT_FAULTS,
  TRANSACTION_FAULTS,
  AUTHORISATION_FAULTS,
  BASKET_AND_FUNDS_FAULTS,
  SECURITY_FAULTS,
];
