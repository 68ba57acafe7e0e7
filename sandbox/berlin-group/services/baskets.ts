// Signing baskets (IG 8).
import { noContent, ok, type Reply } from "../basics/reply.js";
import { asList, asText } from "../basics/values.js";
import type { Call } from "../requests/call.js";
import { list, object, readJson, text } from "../requests/shapes.js";
import { Basket } from "../state/basket.js";
import { Consent } from "../state/consent.js";
import { Payment } from "../state/payment.js";
import type { Kind, Resource } from "../state/resource.js";
import { type Class, find } from "./look-up.js";
import { created } from "./sca/start.js";

const ids = list(text(), { filled: true });
const REQUEST = object({ paymentIds: ids, consentIds: ids }, [], (request, at) =>
  at.member("paymentIds").ensure("mandatory", "paymentIds" in request || "consentIds" in request),
);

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
  const signers = members.find((member) => member.signers.length > 1)?.signers ?? [call.bank.settings.psu];
  return created(call, new Basket(call.tpp.id, call.bank.path("/signing-baskets"), signers, members), "basketId");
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
