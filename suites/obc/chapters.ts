import type { Contract } from "../../harness/contract/types.js";
import { type Chapter, chapter, type Check, type Precondition, type Rule } from "../../harness/runner/requirement.js";
import type { Toolkit } from "../../harness/runner/toolkit.js";
import { Api, loadSigner } from "./client/api.js";
import { Consents } from "./client/consents.js";
import { Directory } from "./client/directory.js";
import { Outcomes } from "./client/outcomes.js";
import { Payments } from "./client/payments.js";
import type { Settings } from "./settings.js";
import type { Obc } from "./standard.js";

/** What OBC checks work with, beside the toolkit. */
export interface Client {
  contract: Contract;
  api: Api;
  directory: Directory;
  outcomes: Outcomes;
  consents: Consents;
  payments: Payments;
}

export type Context = Toolkit<Settings> & Client;
export type ObcCheck = Check<Settings, Client>;
export type ObcRule = Rule<Settings, Obc>;

export function obcChapter(service: string, shared?: Precondition<Settings>): Chapter<Settings, Obc, Client> {
  return chapter(service, shared);
}

export async function connect(toolkit: Toolkit<Settings>, standard: Obc): Promise<Client> {
  const api = new Api(toolkit, standard, await loadSigner(toolkit.settings));
  const directory = new Directory(toolkit, api);
  const outcomes = new Outcomes(toolkit, standard.isPrepared(new URL(toolkit.target.baseUrl)));
  const consents = new Consents(toolkit, standard, { api, directory, outcomes });
  const payments = new Payments(toolkit, { api, consents, outcomes });
  return { contract: standard.contract, api, directory, outcomes, consents, payments };
}
