import { randomUUID } from "node:crypto";
import Big from "big.js";
import { type JsonObject, textAt } from "../../../harness/input/json.js";
import type { Call } from "./bank.js";

export interface Pain001 {
  debtorIban: string;
  executionDate: string;
  /** In their JSON form. */
  transfers: JsonObject[];
  isInstant: boolean;
}

type Body = Pick<Call, "body" | "headers">;

function tag(name: string, ...content: string[]): string {
  return `<${name}>${content.join("")}</${name.split(" ")[0] ?? ""}>`;
}

function field(transfer: JsonObject, pointer: string): string {
  return (textAt(transfer, pointer) ?? "").replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A credit transfer initiation in pain.001.001.03, with what the EPC's SEPA subset demands. */
export function pain001({ debtorIban, executionDate, transfers, isInstant }: Pain001, now: Date): string {
  const id = randomUUID().replaceAll("-", "");
  const sum = transfers.reduce((total, one) => total.plus(field(one, "/instructedAmount/amount")), new Big(0));
  const totals = tag("NbOfTxs", String(transfers.length)) + tag("CtrlSum", sum.toFixed());
  const account = (name: string, iban: string): string => tag(name, tag("Id", tag("IBAN", iban)));
  const transactions = transfers.map((one, index) =>
    tag(
      "CdtTrfTxInf",
      tag("PmtId", tag("EndToEndId", `${id}-${index}`)),
      tag(
        "Amt",
        tag(`InstdAmt Ccy="${field(one, "/instructedAmount/currency")}"`, field(one, "/instructedAmount/amount")),
      ),
      tag("Cdtr", tag("Nm", field(one, "/creditorName"))),
      account("CdtrAcct", field(one, "/creditorAccount/iban")),
    ),
  );
  const header = tag(
    "GrpHdr",
    tag("MsgId", id),
    tag("CreDtTm", now.toISOString()),
    totals,
    tag("InitgPty", tag("Nm", "Test Customer")),
  );
  const payment = tag(
    "PmtInf",
    tag("PmtInfId", id),
    tag("PmtMtd", "TRF"),
    totals,
    tag("PmtTpInf", tag("SvcLvl", tag("Cd", "SEPA")), isInstant ? tag("LclInstrm", tag("Cd", "INST")) : ""),
    tag("ReqdExctnDt", executionDate),
    tag("Dbtr", tag("Nm", "Test Customer")),
    account("DbtrAcct", debtorIban),
    tag("DbtrAgt", tag("FinInstnId", tag("Othr", tag("Id", "NOTPROVIDED")))),
    tag("ChrgBr", "SLEV"),
    ...transactions,
  );
  const document = tag(
    'Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.001.001.03"',
    tag("CstmrCdtTrfInitn", header, payment),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${document}`;
}

export function asXml(xml: string): Body {
  return { body: xml, headers: { "Content-Type": "application/xml" } };
}

/** The standing order of IG 5.3.4.2. Without a schedule, its second part is left out. */
export function asMultipart(xml: string, schedule: JsonObject | undefined): Body {
  const boundary = "psd2-conformance-part";
  const part = (name: string, type: string, content: string): string =>
    `--${boundary}\r\nContent-Disposition: form-data; name="${name}"\r\nContent-Type: ${type}\r\n\r\n${content}\r\n`;
  const second = schedule ? part("json_standingorderType", "application/json", JSON.stringify(schedule)) : "";
  return {
    body: `${part("xml_sct", "application/xml", xml)}${second}--${boundary}--\r\n`,
    headers: { "Content-Type": `multipart/form-data; boundary=${boundary}` },
  };
}
