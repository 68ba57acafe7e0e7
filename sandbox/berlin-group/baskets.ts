// Signing baskets (IG 8).
import { Consent } from "./accounts/consent.js";
import { type Call, noContent, ok, type Reply } from "./http/call.js";
import { Payment } from "./payments/payment.js";
import { type Class, find, type Kind, Resource, TRANSACTION_WORDS } from "./resources.js";
import { created } from "./sca/start.js";
import { asList, asText, list, object, readJson, text } from "./validation/shapes.js";

const ids = list(text(), { filled: true });
const REQUEST = object({ paymentIds: ids, consentIds: ids }, [], (request, at) =>
  at.member("paymentIds").ensure("mandatory", "paymentIds" in request || "consentIds" in request),
);

export class Basket extends Resource {
  readonly kind = "basket";

  constructor(
    call: Call,
    readonly members: readonly Resource[],
  ) {
    const signers = members.find((member) => member.signers.length > 1)?.signers ?? [call.bank.settings.psu];
    super(call.tpp.id, call.bank.path("/signing-baskets"), TRANSACTION_WORDS, signers);
  }

  get summary(): string {
    return this.members.map((member) => member.summary).join("; ");
  }

  authorise(call: Call): void {
    this.status = "ACTC";
    if (!call.bank.policy.authorisesBasketMembers) return;
    for (const member of this.members) {
      if (!member.isOpen) continue;
      member.signedBy.push(...member.signers.map(({ id }) => id));
      member.authorise(call);
    }
  }

  // Members can be authorised singly too, and the basket is done when they all are (IG 4.6).
  override refresh(call: Call): void {
    const isSigned = ({ signedBy, signers }: Resource): boolean => signedBy.length >= signers.length;
    if (this.isOpen && this.members.length > 0 && this.members.every(isSigned)) this.status = "ACTC";
    super.refresh(call);
  }
}

function membersOf(call: Call, given: unknown, type: Class<Resource>): Resource[] {
  const all = asList(given).map(asText);
  const kept = all.filter((id) => !call.skips("member-known") || call.bank.resources.get(id));
  return kept.map((id) => find(call, type, id, "member"));
}

export function create(call: Call): Reply {
  const { paymentIds, consentIds } = readJson(call, REQUEST);
  const members = [...membersOf(call, paymentIds, Payment), ...membersOf(call, consentIds, Consent)];
  call.ensure(
    "member-open",
    members.every((member) => member.isOpen),
  );
  return created(call, new Basket(call, members), "basketId");
}

export function findBasket(call: Call): Basket {
  return find(call, Basket, call.params.id, "resource");
}

export function read(call: Call): Reply {
  const { members, statusBody } = findBasket(call);
  const idsOf = (kind: Kind): string[] | undefined => {
    const found = members.filter((member) => member.kind === kind).map(({ id }) => id);
    return found.length > 0 ? found : undefined;
  };
  return ok({ payments: idsOf("payment"), consents: idsOf("consent"), ...statusBody });
}

export function readStatus(call: Call): Reply {
  return ok(findBasket(call).statusBody);
}

export function remove(call: Call): Reply {
  const basket = findBasket(call);
  call.ensure("basket-unsigned", basket.status !== "PATC" && basket.status !== "ACTC");
  if (basket.status !== "RJCT") basket.status = "CANC";
  return noContent();
}
