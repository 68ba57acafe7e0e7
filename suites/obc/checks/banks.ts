import fc from "fast-check";
import type { JsonObject } from "../../../harness/input/json.js";
import { skip } from "../../../harness/runner/expect.js";
import { isSuccess } from "../../../harness/transport/exchange.js";
import { type Context, obcChapter } from "../chapters.js";
import { requestInfo } from "../client/api.js";
import { refusedProblem } from "../client/outcomes.js";
import { type Listed, listedIn, sameId } from "../contract/bank-list.js";
import { SOURCES } from "../standard.js";
import { refusesEachDefect } from "./defects.js";

const { check } = obcChapter("Banks and health");

async function listed({ directory, outcomes }: Context): Promise<Listed[]> {
  const list = await directory.list();
  await outcomes.twinAccepted(list, "obc.banks.list");
  return listedIn(list);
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
      if (!isSuccess(list)) outcomes.report([refusedProblem(list, isAbsent ? "must" : "should")]);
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
      await each(FILTERS, async (filterFor) => {
        const filter = filterFor(bank);
        if (!Object.values(filter).every(Boolean)) skip("The bank has no such value to filter by.");
        const list = await api.call("listBanks", { ...requestInfo(), ...filter });
        if (!outcomes.accepted(list) || listedIn(list).some(({ id }) => sameId(id, bank.id))) return;
        outcomes.report([
          { message: "The filter leaves out a bank that fits it", pointer: "/aspsps", expected: bank.id },
        ]);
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
      await each({ capabilities: ["capabilities"], logo: ["logo"] }, async (returnAdditionalData) => {
        outcomes.accepted(await api.call("listBanks", { ...requestInfo(), returnAdditionalData }));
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
      if (!isSuccess(await context.api.call("listBanks", valid())))
        skip("The server does not take all filters at once.");
      await refusesEachDefect(context, "listBanks", valid);
    },
  }),
  check({
    id: "obc.health.available",
    level: "should",
    source: SOURCES.old,
    title: "The health of the service can be read",
    async run({ api, outcomes }) {
      outcomes.accepted(await api.call("health"));
    },
  }),
];
