import Big from "big.js";
import { XmlDocument, XmlElement, XmlParseError } from "libxml2-wasm";
import type { JsonObject } from "../../../definition.js";
import { Refusal } from "../../basics/guards.js";
import { asObject, asText, parseJson } from "../../basics/values.js";
import type { Call } from "../../requests/call.js";
import { AMOUNT, date } from "../../requests/data-types.js";
import { Place, text } from "../../requests/shapes.js";
import type { PaymentService } from "../../state/payment.js";
import { paymentShape, scheduleShape } from "./structures.js";

const NAMESPACE = /^urn:iso:std:iso:20022:tech:xsd:pain\.001\.\d{3}\.\d{2}$/;
// The date that banks in SEPA agree to read as "at once".
const AT_ONCE = "1999-01-01";

function parse(xml: string): XmlDocument {
  if (xml.includes("<!DOCTYPE")) throw new Refusal("syntax");
  try {
    return XmlDocument.fromString(xml);
  } catch (error) {
    throw error instanceof XmlParseError ? new Refusal("syntax") : error;
  }
}

function all(node: XmlElement, path: string): XmlElement[] {
  const found = node.find(path.replace(/\w+/g, "p:$&"), { p: node.namespaceUri });
  return found.filter((each) => each instanceof XmlElement);
}

const valueOf = (node: XmlElement, path: string): string | undefined => all(node, path)[0]?.content;

function accountOf(node: XmlElement, name: string): JsonObject | undefined {
  const [iban, identification] = [valueOf(node, `${name}/Id/IBAN`), valueOf(node, `${name}/Id/Othr/Id`)];
  if (iban !== undefined) return { iban };
  return identification === undefined ? undefined : { other: { identification } };
}

function transferOf(node: XmlElement): JsonObject {
  const [sum] = all(node, "Amt/InstdAmt");
  return {
    endToEndIdentification: valueOf(node, "PmtId/EndToEndId") ?? "",
    instructedAmount: sum && { currency: sum.attr("Ccy")?.value, amount: sum.content.trim() },
    creditorAccount: accountOf(node, "CdtrAcct"),
    creditorAgent: valueOf(node, "CdtrAgt/FinInstnId/BIC | CdtrAgt/FinInstnId/BICFI"),
    creditorName: valueOf(node, "Cdtr/Nm"),
    remittanceInformationUnstructured: valueOf(node, "RmtInf/Ustrd"),
  };
}

function checkTotals(call: Call, header: XmlElement, transfers: JsonObject[]): void {
  call.ensure("pain-totals", Number(valueOf(header, "NbOfTxs")) === transfers.length, "GrpHdr.NbOfTxs");
  const stated = valueOf(header, "CtrlSum")?.trim();
  const amounts = transfers.map((transfer) => asText(asObject(transfer.instructedAmount).amount));
  if (stated === undefined || !amounts.every((amount) => AMOUNT.test(amount))) return;
  const sum = amounts.reduce((total, amount) => total.plus(amount), Big(0));
  call.ensure("pain-totals", AMOUNT.test(stated) && sum.eq(stated), "GrpHdr.CtrlSum");
}

/** Checks a pain.001 by the rules for the same payment in JSON, and gives its first block in that form. */
function readDocument(call: Call, root: XmlElement, service: PaymentService, product: string): JsonObject {
  const isPain = root.name === "Document" && NAMESPACE.test(root.namespaceUri);
  const [header] = isPain ? all(root, "CstmrCdtTrfInitn/GrpHdr") : [];
  if (!header) throw new Refusal("pain-document");
  const messageId = valueOf(header, "MsgId") ?? "";
  text(35)(messageId, new Place(call, "GrpHdr.MsgId"));

  const blocks = all(root, "CstmrCdtTrfInitn/PmtInf").map((block) => {
    const day = valueOf(block, "ReqdExctnDt")?.trim() ?? "";
    date(day, new Place(call, "PmtInf.ReqdExctnDt"));
    const isUndated = day === AT_ONCE || day === call.today || service === "periodic-payments";
    const shared = { debtorAccount: accountOf(block, "DbtrAcct"), requestedExecutionDate: isUndated ? undefined : day };
    return { shared, payments: all(block, "CdtTrfTxInf").map(transferOf) };
  });
  const transfers = blocks.flatMap((block) => block.payments);
  if (!blocks[0] || transfers.length === 0) throw new Refusal("pain-document");
  const isBulk = service === "bulk-payments";
  call.ensure("pain-single", isBulk || transfers.length === 1);

  const shape = paymentShape(call.bank, isBulk ? service : "payments", product);
  for (const { shared, payments } of blocks)
    shape({ ...shared, ...(isBulk ? { payments } : payments[0]) }, new Place(call));
  checkTotals(call, header, transfers);
  const messageName = root.namespaceUri.slice(root.namespaceUri.lastIndexOf(":") + 1);
  return { ...blocks[0].shared, ...(isBulk ? { payments: transfers } : transfers[0]), messageId, messageName };
}

function readXml(call: Call, xml: string, service: PaymentService, product: string): JsonObject {
  const parsed = parse(xml);
  try {
    return readDocument(call, parsed.root, service, product);
  } finally {
    parsed.dispose();
  }
}

function partsOf(call: Call): Map<string, string> {
  const boundary = /boundary="?([^";]+)/i.exec(call.header("Content-Type") ?? "")?.[1];
  if (boundary === undefined) throw new Refusal("syntax");
  const parts = new Map<string, string>();
  for (const part of call.raw.toString().split(`--${boundary}`).slice(1, -1)) {
    const gap = /\r?\n\r?\n/.exec(part);
    const name = gap && /\bname="?([\w-]+)/.exec(part.slice(0, gap.index))?.[1];
    if (name) parts.set(name, part.slice(gap.index).trim());
  }
  return parts;
}

/** The payment in a pain.001 request, which for a standing order is the first part of two (IG 5.3.4.2). */
export function readPain(call: Call, service: PaymentService, product: string): JsonObject {
  if (service !== "periodic-payments") {
    call.ensureBody("application/xml", "text/xml");
    return readXml(call, call.raw.toString(), service, product);
  }
  call.ensureBody("multipart/form-data");
  const parts = partsOf(call);
  const xml = parts.get("xml_sct");
  // The guidelines' table and their example name the second part differently.
  const json = parts.get("json_standingorderType") ?? parts.get("json_standingordermanagement");
  if (xml === undefined) throw new Refusal("mandatory", "xml_sct");
  call.ensure("mandatory", json !== undefined, "json_standingorderType");
  const schedule = parseJson(json ?? "");
  if (json !== undefined) scheduleShape(call.bank)(schedule, new Place(call));
  return { ...readXml(call, xml, service, product), ...asObject(schedule) };
}
