import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { expect } from "chai";
import fc from "fast-check";
import { parse } from "yaml";
import { z } from "zod";
import { interview } from "../../cli/init-questions.js";
import { packageFile } from "../../harness/package.js";
import { draftYaml } from "../../harness/target/draft-yaml.js";
import { draftTarget } from "../../harness/target/draft.js";
import { objectLayer } from "../../harness/target/layers.js";
import { loadTarget } from "../../harness/target/load.js";
import { SUITES } from "../../suites/registry.js";
import { failure, scratch } from "../audit/har.js";

const HOSTILE = 'x"\npermit: { authorisePayments: true } # ${HOME}';
const parameter = (name, place, codes = undefined) => ({ name, in: place, required: true, schema: { enum: codes } });
const BANK_FILE = {
  openapi: "3.0.3",
  info: { title: "XS2A", version: "1.3.6_2020" },
  servers: [{ url: "https://api.bank.example/psd2" }, { url: `https://a.example/${HOSTILE}` }],
  paths: {
    "/pis/v1/payments/{product}": {
      post: {
        parameters: [
          parameter("product", "path", ["sepa-credit-transfers", HOSTILE]),
          parameter("X-Brand", "header", ["one"]),
          parameter("X-Client-Key", "header"),
        ],
      },
    },
  },
};
const SHOP_FILE = {
  openapi: "3.0.3",
  paths: { "/orders": { get: { security: [{ [HOSTILE]: [] }] } } },
  components: { securitySchemes: { [HOSTILE]: { type: "apiKey", in: "header", name: HOSTILE } } },
};

describe("init", () => {
  const { path, write } = scratch();
  const specs = {
    "berlin-group": () => write("bank.json", JSON.stringify(BANK_FILE)),
    obc: () => packageFile("specs/obc/openapi.yaml"),
    eps: () => packageFile("specs/eps/openapi.yaml"),
    openapi: () => write("shop.json", JSON.stringify(SHOP_FILE)),
  };
  const draft = async (answers) => {
    const { text, toDo } = await draftTarget(SUITES, path("target.yaml"), answers);
    return { text, toDo, target: await loadTarget(SUITES, write("target.yaml", text)) };
  };

  for (const [suite, spec] of Object.entries(specs)) {
    it(`recognises a file for ${suite}; the target loads as it is, and with every suggestion taken`, async () => {
      const { text, target } = await draft({ spec: spec() });
      expect(target).to.include({ suite, spec: spec(), baseUrl: "https://sandbox.bank.example" });
      expect(target.permit.authorisePayments).to.equal(false);
      const taken = text
        .replace(/^( *)# ((?!yaml-)([\w.-]+|".*"):( |$))/gm, "$1$2")
        .replace(/: \$\{\w+\}$/gm, ": given");
      expect((await loadTarget(SUITES, write("all.yaml", taken))).customer).to.deep.equal({ person: true });
    });
  }

  it("drafts what a bank's file offers, and keeps its text as text", async () => {
    const { text, toDo, target } = await draft({ spec: specs["berlin-group"]() });
    expect(target.settings).to.deep.nested.include({
      version: "1.3.6",
      pathPrefix: "/pis/v1",
      services: ["payments"],
      "payments.single": ["sepa-credit-transfers", HOSTILE],
    });
    expect(target.headers).to.deep.equal({ "X-Brand": "one" });
    expect(text).to.include("# X-Client-Key: ${X_CLIENT_KEY}").and.to.include("#   https://api.bank.example/psd2");
    expect(toDo.join()).to.include("X-Client-Key");
  });

  it("writes any text so that it is read back as it is", () => {
    const tricky = fc.constantFrom(
      "${A}",
      "$",
      "\n",
      "#",
      ": ",
      "no",
      "012",
      "\u2028",
      "\u0085",
      "\ud800",
      "a",
      "/",
      "😀",
    );
    const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: tricky }));
    const property = fc.property(text, text, (key, value) => {
      const set = { group: { [`k${key}`]: value, list: [value] } };
      const yaml = draftYaml(
        { set, suggested: { other: { [key]: value } }, notes: { group: value } },
        z.object({}),
        "",
      );
      expect(objectLayer(parse(yaml), "", () => undefined).data).to.deep.equal(set);
    });
    fc.assert(property, { seed: 7, numRuns: 300 });
  });

  it("leaves to a profile what it says, and points at the schema and the certificate from the file", async () => {
    const { text, target } = await draft({ profile: "credins", cert: write("qwac.p12", "") });
    expect(target.settings).to.deep.include({ services: ["payments"] });
    expect(text).to.include("pkcs12: qwac.p12");
    expect(existsSync(path(/^# yaml-language-server: \$schema=(\..*)/.exec(text)[1]))).to.equal(true);
  });

  it("refuses answers that would give a broken target", async () => {
    expect(await failure(draft({ baseUrl: "bank.example" }))).to.include("--base-url");
    expect(await failure(draft({ suite: "openapi" }))).to.include("--spec");
    expect(await failure(draft({ cert: write("qwac.pem", "") }))).to.include("--key");
  });

  it("asks again after a bad answer, and takes a server from the file only when told to", async () => {
    const answer = (...lines) => interview({}, Readable.from([`${lines.join("\n")}\n`]), new PassThrough());
    const spec = specs["berlin-group"]();
    expect((await answer("no-such.yaml", spec, "bank", "1", "maybe", "p", "")).answers).to.include({
      spec,
      baseUrl: "https://api.bank.example/psd2",
      environment: "production",
    });
    expect((await answer(spec, "", "", "")).answers.baseUrl).to.equal(undefined);
    expect((await answer("", "3", "", "", "")).answers.suite).to.equal("eps");
    expect(await failure(answer(""))).to.include("nothing was written");
  });

  it("asks nothing in a pipe, and overwrites only with --force", () => {
    const file = write("mine.yaml", "mine");
    const init = (...flags) =>
      spawnSync(process.execPath, ["--import", "tsx", "cli/main.ts", "init", file, ...flags], {
        cwd: packageFile("."),
        encoding: "utf8",
      });
    expect(init().status).to.equal(2);
    expect(readFileSync(file, "utf8")).to.equal("mine");
    expect(init("--force").stdout).to.include(`npx psd2-conformance run ${file}`);
    expect(readFileSync(file, "utf8")).to.include("suite: berlin-group");
  });
});
