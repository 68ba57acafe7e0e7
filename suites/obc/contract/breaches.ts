import Big from "big.js";
import { isLosslessNumber, parse } from "lossless-json";
import { addDays } from "../../../generators/date.js";
import { textAt, valueAt } from "../../../harness/input/json.js";
import type { Level } from "../../../harness/runner/outcome.js";
import type { Message } from "../../../harness/transport/exchange.js";
import { levelAt, type Obc, requestSchema } from "../standard.js";
import { type Refusal, SEPA_ERRORS, type SepaError } from "./error-table.js";
import { AT, DEBTOR_DETAILS, hasMembers } from "./pointers.js";
import { isNextGenOrStet, type Profile } from "./profiles.js";

/** A way in which a request can be seen to be wrong. */
export interface Breach {
  kind: string;
  pointer: string;
  message: string;
  level: Level;
  /** Where the error table says how it is refused. */
  refusal?: Refusal;
}

interface Circumstances {
  today: string;
  profile: Profile | undefined;
}

type Body = Pick<Message, "text" | "json">;
type Finding = [SepaError, pointer: string, message: string, found: boolean];

function exactAmount({ text = "" }: Body): Big | undefined {
  try {
    const amount = valueAt(parse(text), AT.amount);
    return isLosslessNumber(amount) ? new Big(amount.value) : undefined;
  } catch {
    // A repeated key, which leaves open which amount is meant.
    return undefined;
  }
}

function sepaBreaches(body: Body, { today, profile }: Circumstances): Breach[] {
  const at = (pointer: string): unknown => valueAt(body.json, pointer) ?? undefined;
  const has = (pointer: string): boolean => at(pointer) !== undefined;
  const date = (pointer: string): string | undefined => textAt(body.json, pointer)?.match(/^\d{4}-\d\d-\d\d$/)?.[0];
  // The time zone that decides what today is has not been published.
  const isPast = (pointer: string): boolean => (date(pointer) ?? today) < addDays(today, -1);
  const [start, end, amount] = [date(AT.startDate), date(AT.endDate), exactAmount(body)];
  const isTooFine = isNextGenOrStet(profile) && amount?.round(4).eq(amount) === false;
  const lacksInstant = profile !== undefined && !isNextGenOrStet(profile) && at(AT.instrument) === "SEPA_INSTANT";
  const lacksAccount = DEBTOR_DETAILS.some(has) && !has(AT.debtorAccount);
  const findings: Finding[] = [
    ["amount-not-positive", AT.amount, "amount is not above zero", amount?.lte(0) === true],
    ["too-many-decimals", AT.amount, "amount has more than four decimals", isTooFine],
    ["execution-date-past", AT.executionDate, "requestedExecutionDate has passed", isPast(AT.executionDate)],
    ["schedule-date-past", AT.startDate, "startDate has passed", isPast(AT.startDate)],
    ["schedule-date-past", AT.endDate, "endDate has passed", isPast(AT.endDate)],
    ["start-after-end", AT.startDate, "startDate is after endDate", !!start && !!end && start > end],
    [
      "unclear-instruction",
      AT.schedule,
      "schedule comes with requestedExecutionDate",
      has(AT.schedule) && has(AT.executionDate),
    ],
    ["instrument-not-in-profile", AT.instrument, "the bank's profile has no SEPA_INSTANT", lacksInstant],
    [
      "remittance-required",
      AT.remittance,
      "a Polish API bank needs remittance text",
      profile === "PolishAPI" && !has(AT.remittance),
    ],
    ["debtor-without-account", AT.debtorAccount, "details of the debtor come without debtorAccount", lacksAccount],
    [
      "live-request-without-ip",
      AT.ipAddress,
      "a live request has no psuIPAddress",
      at(AT.isLive) === true && !has(AT.ipAddress),
    ],
  ];
  const breaches = findings
    .filter(([, , , found]) => found)
    .map(([kind, pointer, message]): Breach => ({ kind, pointer, message, level: "must", refusal: SEPA_ERRORS[kind] }));
  const credentials = at(AT.credentials);
  if (hasMembers(credentials) && Object.keys(credentials).some((key) => key.length > 50)) {
    const message = "a key of credentials is longer than 50 characters";
    breaches.push({ kind: "key-too-long", pointer: AT.credentials, message, level: "must" });
  }
  return breaches;
}

/** What is wrong with a request by the contract and the error table. The caller's set-up cannot be seen from here. */
export function breachesOf({ contract }: Obc, operation: string, body: Body, circumstances: Circumstances): Breach[] {
  const isSepa = operation === "sepaConsent";
  const byContract = contract
    .validate(requestSchema(contract, operation), body.json, "request")
    .flatMap((violation): Breach[] => {
      const { keyword, pointer, message } = violation;
      const value = valueAt(body.json, pointer);
      const isInTable = isSepa && keyword === "exclusiveMinimum";
      if (isInTable || (typeof value === "string" && value.includes("[redacted:"))) return [];
      const isScheduleDate = isSepa && keyword === "format" && pointer.startsWith(AT.schedule);
      const refusal = isScheduleDate ? { ...SEPA_ERRORS["schedule-date-format"], paths: [pointer] } : undefined;
      // Many serialisers write null for a member that is left out.
      return [
        { kind: keyword, pointer, message, refusal, level: value === null ? "may" : levelAt(operation, pointer) },
      ];
    });
  if (isSepa) return [...byContract, ...sepaBreaches(body, circumstances)];
  const needsInstruction = circumstances.profile === "CMA9" && /^(domestic|crossBorder)Consent$/.test(operation);
  if (!needsInstruction || valueAt(body.json, AT.instructionId) !== undefined) return byContract;
  const message = "a CMA9 bank needs instructionIdentification";
  return [...byContract, { kind: "instruction-id-required", pointer: AT.instructionId, message, level: "should" }];
}
