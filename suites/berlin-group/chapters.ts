import { type Chapter, chapter, type Precondition } from "../../harness/runner/requirement.js";
import type { Toolkit } from "../../harness/runner/toolkit.js";
import type { Bank } from "./client/bank.js";
import type { BerlinGroupSettings } from "./settings.js";
import type { BerlinGroup } from "./standard.js";

export interface Client {
  bank: Bank;
}

export type Context = Toolkit<BerlinGroupSettings> & Client;
export type Condition = Precondition<BerlinGroupSettings>;

export function inChapter(service: string, condition?: Condition): Chapter<BerlinGroupSettings, BerlinGroup, Client> {
  return chapter(service, condition);
}

/** Applies only where the target declares something; `setting` tells the user what. */
export function declares(setting: string, test: (settings: BerlinGroupSettings) => unknown): Condition {
  return ({ settings }) => !test(settings) && `The target does not declare berlinGroup.${setting}.`;
}

export function offers(service: BerlinGroupSettings["services"][number]): Condition {
  return declares(`services: ${service}`, ({ services }) => services.includes(service));
}

export function permits(
  action: "authorisePayments" | "wrongCredentials" | "replaceConsents" | "exhaustAllowance",
): Condition {
  return ({ permit }) => !permit[action] && `The target does not set permit.${action}.`;
}

export function allOf(...conditions: Condition[]): Condition {
  return (target) => conditions.map((condition) => condition(target)).find(Boolean);
}
