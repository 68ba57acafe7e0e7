// Account reports in the formats that IG 6.5.4 allows beside JSON.
import Big from "big.js";
import { isoDocument, tag } from "../../basics/markup.js";
import { type Account, money } from "../../state/accounts.js";
import type { Entry } from "../../state/history.js";

export interface Statement {
  account: Account;
  booked: Entry[];
  pending: Entry[];
  now: Date;
}

const isDebit = (amount: string): boolean => amount.startsWith("-");
const unsigned = (amount: string): string => amount.replace("-", "");

export function camt052({ account, booked, pending, now }: Statement): string {
  const { iban = "", currency } = account.reference;
  const entryOf = ({ reference, amount, date, party }: Entry, status: string): string =>
    tag(
      "Ntry",
      tag("NtryRef", reference),
      `<Amt Ccy="${currency}">${unsigned(amount)}</Amt>`,
      tag("CdtDbtInd", isDebit(amount) ? "DBIT" : "CRDT"),
      tag("Sts", status),
      status === "BOOK" ? tag("BookgDt", tag("Dt", date)) : "",
      tag("ValDt", tag("Dt", date)),
      tag("BkTxCd"),
      tag("AddtlNtryInf", party.text),
    );
  const [id, createdAt] = [String(now.getTime()), tag("CreDtTm", now.toISOString())];
  const report = tag(
    "Rpt",
    tag("Id", id),
    createdAt,
    tag("Acct", tag("Id", tag("IBAN", iban)), tag("Ccy", currency)),
    ...booked.map((entry) => entryOf(entry, "BOOK")),
    ...pending.map((entry) => entryOf(entry, "PDNG")),
  );
  return isoDocument("camt.052.001.02", tag("BkToCstmrAcctRpt", tag("GrpHdr", tag("MsgId", id), createdAt), report));
}

export function mt940({ account, booked, now }: Statement): string {
  const { iban = "", currency } = account.reference;
  const short = (date = now.toISOString()): string => date.slice(2, 10).replaceAll("-", "");
  const mark = (amount: string): string => (isDebit(amount) ? "D" : "C");
  const figure = (amount: string): string =>
    amount.includes(".") ? unsigned(amount).replace(".", ",") : `${unsigned(amount)},`;
  const balance = (amount: string, date?: string): string =>
    `${mark(amount)}${short(date)}${currency}${figure(amount)}`;
  const opening = booked.reduce((sum, { amount }) => sum.minus(amount), Big(account.balance));
  return [
    `:20:${now.getTime()}`,
    `:25:${iban}`,
    ":28C:1/1",
    `:60F:${balance(money(account, opening.toFixed()).amount, booked[0]?.date)}`,
    ...booked.flatMap(({ date, amount, party }) => [
      `:61:${short(date)}${mark(amount)}${figure(amount)}NTRFNONREF`,
      `:86:${party.name} ${party.text}`,
    ]),
    `:62F:${balance(money(account, account.balance).amount, booked.at(-1)?.date)}`,
    "-",
  ].join("\r\n");
}
