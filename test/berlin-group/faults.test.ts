import { readFileSync } from "node:fs";
import { expect } from "chai";
import { parse } from "yaml";
import { loadSandbox } from "../../sandbox/registry.js";
import { berlinGroup } from "../../suites/berlin-group/definition.js";
import { entry, found, pairs, scratch } from "../audit/har.js";
import { objects, resultOf } from "../support/runs.js";
import { runAtNoon } from "./support.js";

const TABLE = parse(readFileSync(new URL("faults.yaml", import.meta.url), "utf8"));

const idOf = (name) => `bg.${name.replace(/[()]/g, "")}`;
const objecting = (names) => names.filter((name) => !name.startsWith("(")).map(idOf);

const OWN_FILE = {
  openapi: "3.0.3",
  info: { title: "A bank's own file", version: "1" },
  paths: {
    "/v1/consents/{consentId}/status": {
      get: {
        responses: {
          200: {
            description: "OK",
            headers: { "X-Trace": { required: true, schema: {} } },
            content: { "application/json": { schema: { required: ["since"] } } },
          },
        },
      },
    },
  },
};
const status = (more = {}, id = 7) => entry(`GET /consents/${id}/status`, { consentStatus: "valid" }, more);
const fundsCheck = (sent) => entry("POST /funds-confirmations", { fundsAvailable: true }, { sent });
const asXml = { headers: pairs({ "Content-Type": "application/xml" }), content: { text: "<valid/>" } };

/** No server's fault can break these: they judge a TPP's requests, or hold a bank to a file of its own. */
const RECORDED = {
  "bg.own-file.status": [entry("GET /consents/7/status", undefined, { status: 403 })],
  "bg.own-file.media-type": [status({ response: asXml })],
  "bg.own-file.response-headers": [status()],
  "bg.own-file.response-body": [status()],
  "bg.request.contract": [fundsCheck({})],
  "bg.request.values": [
    fundsCheck({ account: { iban: "DE00370400440532013000" }, instructedAmount: { currency: "EUR", amount: "1" } }),
  ],
  "bg.request.unique-id": [status(), status({}, 8)],
};

describe("Berlin Group faults", () => {
  for (const kind of ["faults", "variations"]) {
    for (const [fault, names] of Object.entries(TABLE[kind])) {
      it(`finds ${fault}`, async () => {
        const run = await runAtNoon({ [kind]: [idOf(fault)] }, { only: names.map(idOf), cases: 0, waitFor: 0.05 });
        for (const id of objecting(names)) {
          const result = resultOf(run, id);
          expect(objects(result), `${id} is ${result.status}: ${result.reason ?? result.error}`).to.equal(true);
        }
      });
    }
  }

  describe("in a recording", () => {
    const { audit, write } = scratch();
    for (const [id, entries] of Object.entries(RECORDED)) {
      it(`break ${id}`, async () => {
        const spec = write("own.json", JSON.stringify(OWN_FILE));
        expect(found(await audit(entries, { suite: "berlin-group", spec, requests: true })).join("\n")).to.include(
          `${id} `,
        );
      });
    }
  });

  it("are all tried", async () => {
    const { faults } = await loadSandbox("berlin-group");
    expect(Object.keys(TABLE.faults).map(idOf)).to.have.members(faults.map(({ id }) => id));
  });

  it("break every check and rule", async () => {
    const { checks, rules } = await berlinGroup.load();
    const names = Object.values({ ...TABLE.faults, ...TABLE.variations }).flat();
    const proved = new Set([...objecting(names), ...Object.keys(RECORDED)]);
    expect([...proved]).to.have.members([...checks, ...rules].map(({ id }) => id));
  });
});
