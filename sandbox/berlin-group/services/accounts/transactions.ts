import type { JsonObject } from "../../../definition.js";
import { Refusal } from "../../basics/guards.js";
import { document, ok, type Reply } from "../../basics/reply.js";
import type { Call } from "../../requests/call.js";
import { date, flag } from "../../requests/data-types.js";
import { matching, oneOf, readQuery } from "../../requests/shapes.js";
import type { Account } from "../../state/accounts.js";
import { bookedEntries, type Entry, pendingEntries, standingOrders } from "../../state/history.js";
import { admit, countRead, formatOf } from "./access.js";
import { grantedBalances, pathOf, wantsBalances } from "./accounts.js";
import { camt052, mt940 } from "./statements.js";

export const PAGE_SIZE = 30;
const CARD_STATUSES = ["booked", "pending", "both"];
const ACCOUNT_STATUSES = [...CARD_STATUSES, "information", "all"];
const STATEMENTS: Record<string, typeof mt940> = { "application/xml": camt052, "text/plain": mt940 };
const count = matching(/^\d{1,6}$/);

interface Selection {
  status: string;
  from: string;
  to: string;
  offset: number;
}

function readSelection(call: Call, statuses: string[]): Selection {
  const offered = call.bank.settings.accounts.bookingStatuses;
  const shape = oneOf(statuses, (value, at) => at.ensure("offered", offered.includes(value)));
  const given = readQuery(call, "bookingStatus", shape, true) ?? "";
  const status = statuses.includes(given) ? given : "booked";
  if (status === "information") return { status, from: "", to: "", offset: 0 };

  call.ensure("offered", readQuery(call, "deltaList", flag) !== "true", "deltaList");
  call.ensure("offered", !call.query.has("entryReferenceFrom"), "entryReferenceFrom");
  const from = readQuery(call, "dateFrom", date, !call.slippedThrough) ?? "";
  const to = readQuery(call, "dateTo", date);
  call.ensure("date-order", to === undefined || from <= to || call.slippedThrough, "dateTo");
  return { status, from, to: to ?? call.today, offset: Number(readQuery(call, "offset", count) ?? 0) };
}

function select(
  call: Call,
  account: Account,
  { status, from, to }: Selection,
): { booked?: Entry[]; pending?: Entry[] } {
  const within = (entries: Entry[]): Entry[] =>
    entries.filter((entry) => call.bank.policy.inPeriod(entry.date, from, to));
  return {
    booked: status === "booked" || status === "both" ? within(bookedEntries(account, call.today)) : undefined,
    pending: status === "pending" || status === "both" ? within(pendingEntries(account, call.today)) : undefined,
  };
}

function transactionOf(call: Call, account: Account, entry: Entry, isBooked: boolean): JsonObject {
  const { reference, amount, party, date: day } = entry;
  const transactionAmount = { currency: account.reference.currency, amount };
  const bookingDate = isBooked ? day : undefined;
  if (account.isCard) {
    const card = { maskedPAN: account.reference.maskedPan, transactionDetails: party.name };
    return { cardTransactionId: reference, transactionDate: day, bookingDate, transactionAmount, ...card };
  }
  const hasDetails = isBooked && call.bank.settings.accounts.transactionDetails;
  const [other, own] = [{ iban: party.iban }, { iban: account.reference.iban }];
  return {
    transactionId: hasDetails ? reference : undefined,
    entryReference: reference,
    bookingDate,
    valueDate: day,
    transactionAmount,
    ...(party.sign < 0
      ? { creditorName: party.name, creditorAccount: other, debtorAccount: own }
      : { debtorName: party.name, debtorAccount: other, creditorAccount: own }),
    remittanceInformationUnstructured: party.text,
    _links: hasDetails
      ? { transactionDetails: call.bank.link(`${pathOf(call, account)}/transactions/${reference}`) }
      : undefined,
  };
}

/** One page of a report. Pending entries are few, and come on the first. */
function reportOf(call: Call, account: Account, selection: Selection): JsonObject {
  const { bank } = call;
  const { offset, status } = selection;
  const { booked, pending } = select(call, account, selection);
  const pageAt = (start: number): JsonObject => {
    const query = new URLSearchParams(call.query);
    if (start > 0) query.set("offset", String(start));
    else query.delete("offset");
    return bank.link(`${pathOf(call, account)}/transactions?${query.toString()}`);
  };
  const end = offset + PAGE_SIZE;
  return {
    booked: booked?.slice(offset, end).map((entry) => transactionOf(call, account, entry, true)),
    pending: pending?.filter(() => offset === 0).map((entry) => transactionOf(call, account, entry, false)),
    information: status === "information" ? standingOrders(account) : undefined,
    _links: {
      [account.isCard ? "cardAccount" : "account"]: bank.link(pathOf(call, account)),
      ...(offset > 0 && { first: pageAt(0), previous: pageAt(offset - PAGE_SIZE) }),
      ...(booked && end < booked.length && { next: pageAt(end + bank.policy.pageDrift) }),
    },
  };
}

export function list(call: Call): Reply {
  const selection = readSelection(call, ACCOUNT_STATUSES);
  const isStanding = selection.status === "information";
  const withBalances = !isStanding && wantsBalances(call);
  const format = formatOf(call, isStanding ? undefined : call.bank.policy.reportFormats);
  const [consent, account] = admit(call, "transactions");
  // All pages of a report are one read (IG 6).
  if (!call.query.has("offset")) countRead(call, consent, account);

  const write = STATEMENTS[format];
  if (write) {
    const { booked = [], pending = [] } = select(call, account, selection);
    return document(format, write({ account, booked, pending, now: call.now }));
  }
  const balances = withBalances ? grantedBalances(call, consent, account) : undefined;
  return ok({ account: account.reference, transactions: reportOf(call, account, selection), balances });
}

export function listForCard(call: Call): Reply {
  const selection = readSelection(call, CARD_STATUSES);
  formatOf(call);
  const [consent, account] = admit(call, "transactions", { isCard: true });
  if (!call.query.has("offset")) countRead(call, consent, account);
  const report = reportOf(call, account, selection);
  // A card report always has a booked list (IG 14.27).
  return ok({ cardAccount: account.reference, cardTransactions: { ...report, booked: report.booked ?? [] } });
}

export function read(call: Call): Reply {
  formatOf(call);
  const [consent, account] = admit(call, "transactions");
  const entries = bookedEntries(account, call.today);
  const own = entries.find(({ reference }) => reference === call.params.transactionId);
  const entry = own ?? (call.skips("transaction-known") ? entries[0] : undefined);
  if (!entry) throw new Refusal("transaction-known");
  countRead(call, consent, account);
  return ok({ transactionsDetails: transactionOf(call, account, entry, true) });
}
