import type { Toolkit } from "../../../harness/runner/toolkit.js";
import { Blocked } from "../../../harness/transport/blocked.js";
import type { Exchange } from "../../../harness/transport/exchange.js";
import { type Listed, listedIn, sameId } from "../contract/bank-list.js";
import { isNextGenOrStet, type Profile } from "../contract/profiles.js";
import type { BankSettings, Settings } from "../settings.js";
import { type Api, requestInfo } from "./api.js";

/** The SEPA bank in the examples of the old definition, for a server whose list names none. */
const EXAMPLE_BANK = "b806ae68-a45b-49d6-b25a-69fdb81dede6";

/** One bank for each group of profiles that has rules of its own. */
function choose(listed: Listed[]): BankSettings[] {
  const banks = listed.filter(({ takesPayments }) => takesPayments);
  const having = (test: (profile?: Profile) => boolean): Listed[] => banks.filter((b) => test(b.profile)).slice(0, 1);
  const preferred = [...having(isNextGenOrStet), ...having((profile) => profile === "PolishAPI")];
  const sepa = preferred.length > 0 ? preferred : having((profile) => profile !== "CMA9");
  const chosen = [
    ...sepa.map(({ id, profile }) => ({ id, profile })),
    ...having((profile) => profile === "CMA9").map(({ id, profile }) => ({ id, profile, domestic: {} })),
  ];
  const unknown = { uniqueEndToEndId: false, requires: [], holidays: [] };
  return (chosen.length > 0 ? chosen : [{ id: EXAMPLE_BANK }]).map((bank) => ({ ...unknown, ...bank }));
}

/** The list of banks, and the banks that a run tests through. */
export class Directory {
  constructor(
    private readonly toolkit: Toolkit<Settings>,
    private readonly api: Api,
  ) {}

  list(): Promise<Exchange> {
    return this.toolkit.once("list of banks", () => this.api.call("listBanks", requestInfo()));
  }

  /** The declared banks, each with its profile where that can be found, or else a few from the list. */
  banks(): Promise<BankSettings[]> {
    const declared = this.toolkit.settings.banks;
    return this.toolkit.once("banks", async () => {
      if (declared.length === 0) return choose(listedIn(await this.list()));
      return Promise.all(
        declared.map(async (bank) => ({ ...bank, profile: bank.profile ?? (await this.#profile(bank)) })),
      );
    });
  }

  async #profile({ id }: BankSettings): Promise<Profile | undefined> {
    const find = (list: Exchange): Listed | undefined => listedIn(list).find((bank) => sameId(bank.id, id));
    try {
      // A long list may come in pages, so a bank that is not on the first is asked for by id.
      return (find(await this.list()) ?? find(await this.api.call("listBanks", { ...requestInfo(), id })))?.profile;
    } catch (error) {
      // The check of the list reports that; what needs no profile can go on.
      if (error instanceof Blocked) return undefined;
      throw error;
    }
  }
}
