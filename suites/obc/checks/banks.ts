import fc from "fast-check";
import { type JsonObject, listAt, textAt, valueAt } from "../../../harness/input/json.js";
import { block, leaveOut, skip } from "../../../harness/runner/expect.js";
import { seen } from "../../../harness/runner/proof.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, obcChapter } from "../chapters.js";
import { requestInfo } from "../client/api.js";
import { blockOnBody, readable, refusedProblem } from "../client/outcomes.js";
import { type Listed, listedIn, sameId } from "../contract/bank-list.js";
import { SOURCES } from "../standard.js";
import { refusesEachDefect } from "./defects.js";

const { check } = obcChapter("Banks and health");

async function listed({ directory, outcomes }: Context): Promise<Listed[]> {
  return listedIn(await outcomes.twinAccepted(await directory.list(), "obc.banks.list"));
}

const FILTERS: Record<string, (bank: Listed) => JsonObject> = {
  id: ({ id }) => ({ id: /^[\da-f-]{36}$/i.test(id) ? id : undefined }),
  name: ({ name }) => ({ name: name?.slice(0, 256) }),
  "part-of-name": ({ name }) => ({ name: name?.slice(1, 20).trim() }),
  // Mastercard's examples list a bank under UK and filter by GB.
  country: ({ country }) => ({ country: country?.match(/^(?!UK)[A-Z]{2}$/)?.[0] }),
};

export const bankChecks = [
  check({
    id: "obc.banks.list",
    level: "must",
    source: "OBC, get list of ASPSPs",
    title: "The list of banks can be read",
    async run({ directory, outcomes }) {
      const list = await directory.list();
      // The endpoint is documented; the form of its request is from the old definition.
      const isAbsent = list.response.status === 404 || list.response.status === 405;
      if (!isSuccess(list)) return outcomes.fail(refusedProblem(list, isAbsent ? "must" : "should"));
      if (listedIn(readable(list)).length === 0) block("The list names no bank, so nothing was read.");
      return seen(list);
    },
  }),
  check({
    id: "obc.banks.filters",
    level: "should",
    source: SOURCES.old,
    title: "A listed bank is found by its id, its name, a part of its name and its country",
    async run(context) {
      const { api, draw, each, outcomes } = context;
      const banks = await listed(context);
      if (banks.length === 0) skip("The list of banks is empty.");
      const bank = draw(fc.constantFrom(...banks.slice(0, 20)));
      return each(FILTERS, async (filterFor) => {
        const filter = filterFor(bank);
        if (!Object.values(filter).every(Boolean)) leaveOut("The bank has no such value to filter by.");
        const list = await api.call("listBanks", { ...requestInfo(), ...filter });
        if (!isSuccess(list) || listedIn(list).some(({ id }) => sameId(id, bank.id))) return outcomes.accepted(list);
        const message = "The filter leaves out a bank that fits it";
        return outcomes.fail({ message, pointer: "/aspsps", expected: bank.id });
      });
    },
  }),
  check({
    id: "obc.banks.additional-data",
    level: "should",
    source: SOURCES.old,
    title: "Capabilities and logos can be asked for",
    async run(context) {
      const { api, each, outcomes } = context;
      await listed(context);
      return each({ capabilities: "capabilities", logo: "logo" }, async (kind) => {
        const list = await api.call("listBanks", { ...requestInfo(), returnAdditionalData: [kind] });
        const proof = outcomes.accepted(list);
        const banks = listAt(list.response.json, "/aspsps");
        if (banks.length === 0) skip("The list of banks is empty.");
        return banks.some((bank) => valueAt(bank, `/${kind}`)) ? proof : leaveOut(`No bank comes with its ${kind}.`);
      });
    },
  }),
  check({
    id: "obc.banks.invalid-request",
    level: "should",
    source: SOURCES.old,
    title: "A request for the list of banks that breaks the contract is refused",
    async run(context) {
      const [bank] = await listed(context);
      const filters = { id: bank?.id, name: "Bank", country: "DE", returnAdditionalData: ["capabilities"] };
      const valid = (): JsonObject => ({ ...requestInfo(), ...filters });
      const twin = await context.api.call("listBanks", valid());
      if (!isSuccess(twin)) skip("The server does not take all filters at once.");
      readable(twin);
      return refusesEachDefect(context, "listBanks", valid);
    },
  }),
  check({
    id: "obc.health.available",
    level: "should",
    source: SOURCES.old,
    title: "The health of the service can be read",
    async run({ api, outcomes }) {
      const health = await api.call("health");
      const proof = outcomes.accepted(health);
      return textAt(health.response.json, "/status") ? proof : blockOnBody(health, "The answer holds no status.");
    },
  }),
];
