import type { JsonObject } from "../../definition.js";
import { escape, isoDocument, tag } from "../basics/markup.js";
import { asList, asObject, asText } from "../basics/values.js";
import { Resource, TRANSACTION_WORDS } from "./resource.js";
import type { Psu } from "./settings.js";

export type PaymentService = "payments" | "bulk-payments" | "periodic-payments";

export class Payment extends Resource {
  readonly kind = "payment";
  /** The request as it came, for a payment in XML. */
  original?: { type: string; body: string };
  cancellation?: Cancellation;

  constructor(
    tppId: string,
    collection: string,
    readonly service: PaymentService,
    readonly product: string,
    readonly content: JsonObject,
    signers: readonly Psu[],
  ) {
    super(tppId, collection, TRANSACTION_WORDS, signers);
  }

  get summary(): string {
    if (this.service === "bulk-payments") return `Make ${asList(this.content.payments).length} payments`;
    const { amount, currency } = asObject(this.content.instructedAmount);
    const repeat = this.service === "periodic-payments" ? `, as a standing order` : "";
    return `Pay ${asText(amount)} ${asText(currency)} to ${asText(this.content.creditorName)}${repeat}`;
  }

  /** Whether something of it is still to be executed. */
  isScheduled(today: string): boolean {
    const { requestedExecutionDate, requestedExecutionTime } = this.content;
    const day = asText(requestedExecutionDate ?? requestedExecutionTime).slice(0, 10);
    return this.service === "periodic-payments" || day > today;
  }

  /** The status as a pain.002. */
  statusReport(now: Date): string {
    const { messageId = this.id.slice(0, 35), messageName = "pain.001.001.03" } = this.content;
    const header = tag("GrpHdr", tag("MsgId", this.id.replaceAll("-", "")), tag("CreDtTm", now.toISOString()));
    const group = tag(
      "OrgnlGrpInfAndSts",
      tag("OrgnlMsgId", escape(asText(messageId))),
      tag("OrgnlMsgNmId", asText(messageName)),
      tag("GrpSts", this.status),
    );
    return isoDocument("pain.002.001.10", tag("CstmrPmtStsRpt", header, group));
  }
}

/** The wish to cancel an authorised payment, which the customer must authorise too (IG 4.7). */
export class Cancellation extends Resource {
  readonly kind = "cancellation";

  constructor(readonly payment: Payment) {
    super(
      payment.tppId,
      payment.path.slice(0, payment.path.lastIndexOf("/")),
      TRANSACTION_WORDS,
      payment.signers,
      payment.id,
    );
    this.approach = payment.approach;
    this.psuId = payment.psuId;
    this.redirectUri = payment.redirectUri;
    this.nokRedirectUri = payment.nokRedirectUri;
  }

  get summary(): string {
    return `Cancel: ${this.payment.summary}`;
  }

  override authorisationsPath(): string {
    return `${this.path}/cancellation-authorisations`;
  }
}
