import type { JsonObject } from "../definition.js";
import { merge } from "../merge.js";

export interface Client {
  clientId: string;
  clientSecret: string;
}

export interface TestCase {
  broker: string;
  buyer: string;
  property: string;
  contracts?: number;
  brokerFlow?: string;
}

export interface Settings extends Client {
  username: string;
  password: string;
  otherBank: Client;
  clientWithoutAccess: Client;
  testCases: Record<string, TestCase>;
  unknownProperty: string;
  requests: {
    contract: { path: string; json: JsonObject };
    intention: { json: JsonObject };
    shortcut: { method: string; json: JsonObject };
    events: { settlementParameter: string };
  };
  pointers: {
    contract: Record<"settlement" | "brokerReference" | "dataLink" | "pdfLink" | "address", string>;
    intentionState: string;
    eventList: string;
    event: Record<"id" | "type" | "code" | "created" | "settlement" | "request", string>;
  };
}

/** Every person and organisation here is synthetic. */
export const DEFAULTS = {
  clientId: "test-bank",
  clientSecret: "test-bank-secret",
  username: "caseworker",
  password: "caseworker-password",
  otherBank: { clientId: "other-bank", clientSecret: "other-bank-secret" },
  clientWithoutAccess: { clientId: "map-viewer", clientSecret: "map-viewer-secret" },
  testCases: {
    ready: {
      broker: "310000019",
      buyer: "01819010001",
      property: "0301-10-1-0-0",
      contracts: 2,
      brokerFlow: "DIGITAL",
    },
    notReady: { broker: "310000019", buyer: "15858510055", property: "0301-20-1-0-0", contracts: 0 },
    signed: { broker: "310000019", buyer: "41819010186", property: "0301-30-1-0-4" },
    external: { broker: "310000027", buyer: "01819010001", property: "4601-40-1-0-0", contracts: 1 },
    intentionOnly: { broker: "310000035", buyer: "01819010001", property: "5001-50-1-0-0" },
  },
  unknownProperty: "0301-99999-9999-0-0",
  requests: { events: { time: "{{created}}", settlementParameter: "settlementuid" } },
};

const KEYS = {
  requests: { contract: { path: "/v1/purchasecontractrequests" }, shortcut: { method: "POST" } },
  pointers: {
    contract: {
      settlement: "/settlementUniqueIdentifier",
      brokerReference: "/brokerReference",
      dataLink: "/settlementLink",
      pdfLink: "/purchaseContractPdfLink",
      address: "/address",
    },
    intentionState: "/status",
    eventList: "/_embedded/events",
    event: {
      id: "/id",
      type: "/type",
      code: "/code",
      created: "/created",
      settlement: "/settlementuid",
      request: "/requestUid",
    },
  },
};

const PARTIES = {
  bankReference: "{{reference}}",
  broker: { organizationNumber: "{{broker}}" },
  buyers: [{ identityNumber: "{{buyer}}" }],
};

const BODIES = {
  contract: PARTIES,
  intention: { ...PARTIES, property: "{{property}}", flowCapability: "{{flow}}" },
  shortcut: { flowCapability: "{{flow}}" },
};

/** The sandbox speaks with whatever keys the settings declare, so that it can stand in for the real service. */
export function completeSettings(declared: JsonObject): Settings {
  const settings = merge(KEYS, declared) as unknown as Settings;
  for (const name of ["contract", "intention", "shortcut"] as const) {
    Object.assign(settings.requests, { [name]: { json: BODIES[name], ...(settings.requests[name] as object) } });
  }
  return settings;
}
