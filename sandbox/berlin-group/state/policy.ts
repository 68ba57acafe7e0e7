import Big from "big.js";
import type { Resource } from "./resource.js";

type Replacement = (recurring: boolean, confirmed: boolean) => string | undefined;

/** The bank's choices and small decisions. Faults and variations replace single ones. */
export const POLICY = {
  /** Added to a text's greatest length, by member name. */
  extraLength: {} as Record<string, number>,
  decimalsOf: (_currency: string, minorUnits: number): number => minorUnits,
  refusesUnknownMembers: false,
  debtorAccountOptional: false,
  entriesChecked: Infinity,

  confirmationCall: false,
  alwaysExplicitStart: false,
  embeddedImplicitStart: false,
  oneScaMethod: false,
  exempts: (() => false) as (resource: Resource) => boolean,
  signaturesNeeded: (signers: number): number => signers,
  countsSignerTwice: false,
  honoursDenial: true,
  authorisesBasketMembers: true,

  longestConsentDays: 180,
  mostReadsGranted: 4,
  isLapsed: (validUntil: string, today: string): boolean => today > validUntil,
  /** What an earlier recurring consent becomes when this one is authorised, if anything. */
  replacedStatus: ((recurring) => (recurring ? "terminatedByTpp" : undefined)) as Replacement,
  replacesAcrossTpps: false,
  fundsConsentsReplace: false,
  oneOffReadOnce: false,
  rightsIncludeAccount: true,
  extraReadsAllowed: 0,
  countsAttendedReads: false,
  allowanceKey: (accountId: string, operation: string): string => `${accountId} ${operation}`,

  reportFormats: ["application/json", "application/xml", "text/plain"],
  inPeriod: (date: string, from: string, to: string): boolean => from <= date && date <= to,
  /** Added to the offset of the next page. */
  pageDrift: 0,
  covers: (balance: string, amount: string): boolean => Big(balance).gte(amount),
  refusesFurtherSignedHeaders: false,
};

export type Policy = typeof POLICY;
