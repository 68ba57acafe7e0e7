import { ibanDefects } from "../../../generators/iban.js";
import { textAt } from "../../../harness/input/json.js";
import { isTaken } from "../../../harness/runner/answers.js";
import { block, expect, fail, show } from "../../../harness/runner/expect.js";
import type { Level } from "../../../harness/runner/outcome.js";
import { accepted, type Proof, seen } from "../../../harness/runner/proof.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { type Context, declares, inChapter } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { submit } from "../client/creation.js";
import { named, withValue } from "../client/defects.js";
import { distinctPayment } from "../client/distinct.js";
import { asMultipart, asXml, pain001, type Pain001 } from "../client/pain001.js";
import { mainAccount, nameOf, type Offer, offersOf, transfer } from "../client/payment-bodies.js";
import {
  blockByRefusal,
  PAYMENT_REFUSED,
  type PaymentOptions,
  paymentRequest,
  schedule,
  sendPayment,
} from "../client/payments.js";
import { expectAccepted, expectRefusal, explanationIn } from "../client/refusal.js";
import { memberOf, read, type Resource, statusIn } from "../client/resources.js";
import { toDecimal } from "../contract/amounts.js";
import { withXml } from "../contract/xml.js";
import type { BerlinGroupSettings } from "../settings.js";

/** The date that some banks take for "as soon as possible". */
const IMMEDIATE = "1999-01-01";

/** Only the SEPA products have a schema that every bank must take (IG 5.3.2). */
function xmlOffers(settings: BerlinGroupSettings): Offer[] {
  const all = (["single", "bulk", "periodic"] as const).flatMap((kind) => offersOf(settings, kind, "xml"));
  return all.filter(({ like }) => like?.includes("sepa"));
}

const { check } = inChapter(
  "Payments in XML",
  declares("payments: a pain.001 SEPA product", (settings) => xmlOffers(settings).length),
);

function encode(bank: Bank, offer: Offer, xml: string): PaymentOptions {
  return offer.kind === "periodic" ? asMultipart(xml, schedule(bank)) : asXml(xml);
}

function documentOf(bank: Bank, content: Pain001): string {
  return pain001({ ...content, transfers: content.transfers.map((one) => distinctPayment(bank, one)) }, bank.kit.now());
}

function tryXml(bank: Bank, offer: Offer): Promise<{ content: Pain001; exchange: Exchange; payment?: Resource }> {
  return bank.kit.once(`try ${nameOf(offer)}`, async () => {
    const shares = offer.kind === "bulk" ? [3, 5] : [1];
    const transfers = shares.map((share) => transfer(bank.kit.target, offer, share));
    const attempt = async (executionDate: string): ReturnType<typeof tryXml> => {
      const content = {
        debtorIban: mainAccount(bank.settings).iban,
        executionDate,
        transfers,
        isInstant: offer.product.includes("instant"),
      };
      const { exchange, resource } = await submit(
        bank,
        paymentRequest(bank, offer, encode(bank, offer, documentOf(bank, content))),
      );
      return { content, exchange, payment: resource };
    };
    const first = await attempt(offer.kind === "periodic" ? String(schedule(bank).startDate) : bank.kit.today);
    const second = first.exchange.response.status === 400 ? await attempt(IMMEDIATE) : undefined;
    return second?.payment ? second : first;
  });
}

async function acceptedXml(bank: Bank, offer: Offer): Promise<{ content: Pain001; payment: Resource }> {
  const { content, exchange, payment } = await tryXml(bank, offer);
  return payment && isTaken(exchange)
    ? { content, payment }
    : block(`The bank accepts no pain.001 at ${nameOf(offer)} (${explanationIn(exchange)}).`, "bg.xml.create");
}

function eachXmlOffer({ each, settings }: Context, test: (offer: Offer) => Promise<Proof>): Promise<Proof> {
  return each(named(xmlOffers(settings), nameOf), test);
}

export const xmlPaymentChecks = [
  check({
    id: "bg.xml.create",
    level: "must",
    source: "IG 5.3.2, 5.3.3.2, 5.3.4.2",
    title: "A pain.001 is accepted as a single or bulk payment, and with its schedule as a multipart standing order",
    run: (context) =>
      eachXmlOffer(context, async (offer) => {
        const { exchange } = await tryXml(context.bank, offer);
        // A 400 may be about our test data, or about the version of the schema.
        if ([400, 403, 404].includes(exchange.response.status)) blockByRefusal(offer, exchange);
        return expectAccepted(exchange);
      }),
  }),

  check({
    id: "bg.xml.read-back",
    level: "must",
    source: "IG 5.5",
    title: "A payment made in XML is read back as a pain.001 with the same amounts and accounts",
    run: (context) =>
      eachXmlOffer(context, async (offer) => {
        const { content, payment } = await acceptedXml(context.bank, offer);
        const answer = await read(context.bank, payment, "", {
          headers: { Accept: "application/xml, multipart/form-data, */*;q=0.1" },
        });
        accepted(answer);
        const { text = "", mediaType, json } = answer.response;
        const xml = json === undefined ? /<(\w+:)?Document[\s>].*<\/(\w+:)?Document>/s.exec(text)?.[0] : undefined;
        if (xml === undefined)
          fail({ message: "The payment is not read back as a pain.001", expected: "XML", actual: mediaType });
        if (offer.kind === "periodic" && !mediaType.startsWith("multipart/")) {
          context.report({
            message: "A standing order made in XML is not read back as a multipart message",
            kind: "media-type",
            actual: mediaType,
          });
        }
        const found = await withXml(xml, (texts) => ({
          amounts: texts("InstdAmt"),
          creditors: texts("CdtrAcct/Id/IBAN"),
        }));
        const sent = (pointer: string): string[] => content.transfers.map((one) => textAt(one, pointer) ?? "");
        const exact = (amounts: string[]): string[] => amounts.map((one) => toDecimal(one)?.toFixed() ?? one).sort();
        expect(exact(found.amounts), "The amounts read back are not those sent").to.deep.equal(
          exact(sent("/instructedAmount/amount")),
        );
        expect(found.creditors, "The creditors read back are not those sent").to.deep.equal(
          sent("/creditorAccount/iban"),
        );
        return seen(answer);
      }),
  }),

  check({
    id: "bg.xml.status",
    level: "must",
    source: "IG 5.4, 14.13",
    title: "The status of a payment made in XML comes as JSON, or as a pain.002 with a standard status",
    run: (context) =>
      eachXmlOffer(context, async (offer) => {
        const { bank } = context;
        const { payment } = await acceptedXml(bank, offer);
        const answer = await read(bank, payment, "/status", {
          headers: { Accept: "application/xml, application/json;q=0.9" },
        });
        accepted(answer);
        if (answer.response.json === undefined) await withXml(answer.response.text ?? "", () => undefined);
        const codes = bank.contract.schema("transactionStatus").enum as string[];
        const isJson = answer.response.json !== undefined;
        const status = isJson ? show(memberOf(answer, "/transactionStatus")) : (statusIn(answer, "payment") ?? "none");
        // A pain.002 follows ISO 20022, whose list is longer, and the guidelines' own example is outside both.
        if (!isJson && !codes.includes(status))
          fail({ message: "The pain.002 has no status of the guidelines' list", actual: status, level: "should" });
        return seen(answer);
      }),
  }),

  check({
    id: "bg.xml.invalid",
    level: "must",
    source: "IG 5.3.2, 5.3.4.2, 14.11.1",
    implied: true,
    title: "Broken XML, another document, a bad IBAN, two payments as one, or a missing part is refused",
    run: (context) =>
      eachXmlOffer(context, async (offer) => {
        const { bank, each, draw } = context;
        const { content } = await acceptedXml(bank, offer);
        const withTransfers = (transfers = content.transfers): string => documentOf(bank, { ...content, transfers });
        const badIban = content.transfers.map((one) =>
          withValue(one, "/creditorAccount/iban", draw(ibanDefects().checksum)),
        );
        const documents: Record<string, [xml: string, ifAccepted?: Level]> = {
          "not well formed": [withTransfers().slice(0, -20)],
          "another document": ['<?xml version="1.0"?><Greeting>hello</Greeting>'],
          "IBAN checksum": [withTransfers(badIban)],
          "wrong number of transactions": [withTransfers().replaceAll(/<NbOfTxs>\d+/g, "<NbOfTxs>9"), "should"],
          ...(offer.kind === "single" && {
            "two payments": [withTransfers([2, 3].map((share) => transfer(context.target, offer, share)))],
          }),
        };
        const expectRefused = async (name: string, options: PaymentOptions, ifAccepted?: Level): Promise<Proof> => {
          return expectRefusal(
            await sendPayment(bank, offer, { ...options, defect: { name } }, () =>
              encode(bank, offer, withTransfers()),
            ),
            {
              ...PAYMENT_REFUSED,
              ifAccepted,
            },
          );
        };
        if (offer.kind === "periodic")
          await each({ "no schedule": withTransfers() }, (document, name) =>
            expectRefused(name, asMultipart(document, undefined)),
          );
        return each(documents, ([document, ifAccepted], name) =>
          expectRefused(name, encode(bank, offer, document), ifAccepted),
        );
      }),
  }),
];
