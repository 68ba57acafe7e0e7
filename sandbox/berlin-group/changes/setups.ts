// What faults need in order to show, and the operations that they share.
import type { Setup } from "../../definition.js";
import type { Call } from "../requests/call.js";
import { Payment } from "../state/payment.js";

export const INTEGRATED: Setup = { settings: { sca: { oauth: { mode: "integrated" } } } };
export const PRE_STEP: Setup = { settings: { sca: { oauth: { mode: "pre-step" } } } };
export const SIGNED: Setup = { settings: { signatures: { required: true } } };
export const TLS: Setup = { tls: true };
export const CONFIRMED: Setup = { variations: ["bg.confirmation-call"] };
export const PROBLEMS: Setup = { variations: ["bg.problem-json"] };
export const FUNDS_CONSENT: Setup = { settings: { funds: { consent: "extended" } } };

export const CREATE = ["initiatePayment", "createConsent", "createFundsConsent", "createBasket"] as const;
export const AUTHORISE = ["startAuthorisation", "updateAuthorisation"] as const;
export const PAYMENT_READS = ["readPayment", "readPaymentStatus"] as const;
export const REPORTS = ["listTransactions", "listCardTransactions"] as const;

export const isPeriodic = ({ params }: Call): boolean => params.paymentService === "periodic-payments";
export const isPayment = ({ resource }: Call): boolean => resource instanceof Payment;
export const isSigned = ({ resource }: Call): boolean => resource !== undefined && resource.signedBy.length > 0;
export const isMultiLevel = ({ resource }: Call): boolean => resource !== undefined && resource.signers.length > 1;
