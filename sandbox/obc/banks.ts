import type { JsonObject } from "../definition.js";

export type Product = "sepa" | "domestic" | "crossBorder";

/** A bank behind the sandbox. Apart from name and country, these are the members that a target file declares. */
export interface Bank extends Partial<Record<Product, { payments?: JsonObject; request?: JsonObject }>> {
  id: string;
  name: string;
  country: string;
  profile: string;
  instant?: boolean;
  futureDated?: boolean;
  standingOrders?: boolean;
  uniqueEndToEndId?: boolean;
  requires?: string[];
  holidays?: string[];
}

const IBAN = "DE75512108001245126199";
const sepa = { payments: { creditorAccount: { iban: IBAN }, creditorAgent: { bicfi: "SOGEDEFFXXX" } } };
const crossBorder = { payments: { creditorAccount: { schemeName: "IBAN", identification: IBAN } } };
const POLISH_PAYEE = {
  creditorAccount: { schemeName: "PL.AccountNumber", identification: "27114020040000300201355387" },
};

function bank(number: number, name: string, country: string, profile: string, traits: Partial<Bank>): Bank {
  return { id: `0bc00000-0000-4000-8000-00000000000${number}`, name, country, profile, ...traits };
}

/** Between them they meet every precondition of the error table. */
export const BANKS: Bank[] = [
  bank(1, "Alder Test Bank", "DE", "NextGenPSD2", {
    sepa,
    crossBorder,
    instant: true,
    futureDated: true,
    standingOrders: true,
  }),
  bank(2, "Birch Test Bank", "FR", "STET", {
    sepa,
    instant: false,
    uniqueEndToEndId: true,
    holidays: ["07-14", "11-11"],
    requires: ["/payments/creditorAgent/creditorAgentName"],
  }),
  bank(3, "Cedar Test Bank", "GB", "CMA9", {
    domestic: { payments: { creditorAccount: { schemeName: "UK.AccountNumber", identification: "12345678" } } },
    crossBorder,
  }),
  bank(4, "Damson Test Bank", "PL", "PolishAPI", { sepa, domestic: { payments: POLISH_PAYEE } }),
  bank(5, "Elm Test Bank", "CZ", "Czech", { sepa, futureDated: false, standingOrders: false }),
  bank(6, "Fir Test Bank", "SK", "Slovak", { sepa, standingOrders: false }),
  bank(7, "Gorse Test Bank", "HU", "Budapest", { sepa }),
];

/** A bank as a target file names it. Its profile is left to the list of banks. */
export function declared(known: Bank): JsonObject {
  const members = Object.entries(known).filter(([key]) => !["name", "country", "profile"].includes(key));
  return Object.fromEntries(members);
}

/** The known banks as the settings change them, then those that only the settings name. */
export function banksOf(settings: JsonObject): Bank[] {
  const given = (Array.isArray(settings.banks) ? settings.banks : []) as (Partial<Bank> & { id: string })[];
  const others = given.filter(({ id }) => !BANKS.some((known) => known.id === id));
  return [
    ...BANKS.map((known) => ({ ...known, ...given.find(({ id }) => id === known.id) })),
    ...others.map((other) => ({ name: "Other Test Bank", country: "DE", profile: "NextGenPSD2", ...other })),
  ];
}

export const PREPARED_REQUEST = {
  requestInfo: { xRequestId: "0bc00000-0000-4000-8000-0000000000aa" },
  payments: {
    endToEndIdentification: "PREPARED-1",
    localInstrument: "SEPA",
    instructionPriority: "Normal",
    instructedAmount: { currency: "EUR", amount: "2.50" },
    creditorAccount: { iban: IBAN },
    creditorName: "Prepared Shop",
    creditorAddress: { country: "DE" },
  },
};

export const PREPARED = { preparedAnswers: true, banks: [{ id: BANKS[0]?.id, sepa: { request: PREPARED_REQUEST } }] };
