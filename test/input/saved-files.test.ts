import { homedir } from "node:os";
import { expect } from "chai";
import { auditFiles } from "../../harness/audit/audit.js";
import { loadContract } from "../../harness/contract/load.js";
import { readTextFile } from "../../harness/input/text-file.js";
import { readWaivers } from "../../harness/regression/waivers.js";
import { readResults } from "../../harness/reporting/results-file.js";
import { loadTarget } from "../../harness/target/load.js";
import { loadKeyPair } from "../../harness/transport/key-pair.js";
import { Pki } from "../../sandbox/pki/store.js";
import { readProfile } from "../../sandbox/profile.js";
import { SUITES } from "../../suites/registry.js";
import { scratchFolder } from "../support/files.js";
import { runThroughProxy, startBehindProxy } from "../support/proxy.js";
import { refusalOf } from "../support/refusal.js";
import { expectClean, runOnSandbox, runSettings } from "../support/runs.js";

const utf16 = (text) => Buffer.from(text, "utf16le");
const FORMS = {
  "a byte-order mark": (text) => `\uFEFF${text}`,
  "two of them": (text) => `\uFEFF\uFEFF${text}`,
  "UTF-16": (text) => utf16(`\uFEFF${text}`),
  "UTF-16 with no mark": utf16,
  "big-endian UTF-16": (text) => utf16(`\uFEFF${text}`).swap16(),
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a comment": (text, isJson) => (isJson ? `/* "[{ */\n${text.replace("\n", ' // a "note\n')}` : `# note\n${text}`),
  "a Windows comment in a UTF-8 file": (text, isJson) =>
    Buffer.concat([Buffer.from("\uFEFF"), Buffer.from(`${isJson ? "//" : "#"} f\xfcr\n`, "latin1"), Buffer.from(text)]),
};

const PROFILE = `berlinGroup:
  version: 1.3.10
  psu:
    id: Müller
    otp: 012345
  testData:
    accounts:
      - iban: DE40100100103307118608
        balance: 10.10
`;
const TARGET = `name: Bank\nbaseUrl: https://bank.example\n${PROFILE}`;
const asJson = (value) => JSON.stringify(value, null, 1);

describe("files as people save them", () => {
  const { path, save } = scratchFolder();
  const target = async (file) => ({ ...(await loadTarget(SUITES, file)), source: undefined });
  const waiver = { check: "bg.a", reason: "Bestätigt", expires: "2031-03-04" };
  const har = {
    request: { method: "GET", url: "https://bank.example/v1/consents/1", headers: [] },
    response: {
      status: 200,
      headers: [],
      content: { mimeType: "application/json", text: '{"consentStatus":["gültig"],"_links":{"grün":1}}' },
    },
  };
  const contract = {
    openapi: "3.0.3",
    info: { title: "Bücher", version: "1" },
    paths: { "/a": { get: { responses: { 200: { description: "" } } } } },
  };
  const KINDS = {
    "target.yaml": [() => TARGET, target],
    "target.json": [() => asJson({ name: "Müller", baseUrl: "https://bank.example", maxAmount: 5 }), target],
    "waivers.yaml": [
      () => "waivers:\n  - check: bg.a\n    reason: Bestätigt\n    expires: 2031-03-04\n",
      (file) => readWaivers(file, ["bg.a"]),
    ],
    "waivers.json": [() => asJson({ waivers: [waiver] }), (file) => readWaivers(file, ["bg.a"])],
    "profile.yaml": [() => PROFILE, (profile) => target({ baseUrl: "https://bank.example", profile })],
    "sandbox-profile.yaml": [() => PROFILE, readProfile],
    "sandbox-profile.json": [() => asJson({ berlinGroup: { psu: { id: "Müller" } } }), readProfile],
    "openapi.json": [() => asJson(contract), async (file) => (await loadContract(file)).title],
    "traffic.har": [
      () => asJson({ log: { entries: [har] } }),
      async (file) =>
        (await auditFiles(SUITES, [file], { baseUrl: "https://bank.example", only: ["bg.schema.*"] })).results.flatMap(
          ({ findings }) => findings.map(({ pointer }) => pointer),
        ),
    ],
    "results.json": [
      async () => asJson(await runOnSandbox({}, { name: "Müller", only: ["bg.consents.create"] })),
      readResults,
    ],
    "pair.pem": [
      async () => Object.values(await new Pki().credential("tpp", "qwac")).join("") + (await new Pki().authority()),
      async (cert) => (await loadKeyPair({ cert })).chain.map(({ subject }) => subject),
    ],
  };
  for (const [name, [contentOf, read]] of Object.entries(KINDS)) {
    it(`reads ${name} alike in every form`, async () => {
      const text = await contentOf();
      const clean = await read(save(name, text));
      expect(JSON.stringify(clean)).to.match(/[üä]|PSD2 Test CA/);
      // Nobody edits results, so a stray byte there is refused wherever it stands.
      const forms = Object.entries(FORMS).filter(([form]) => name !== "results.json" || !form.includes("Windows"));
      for (const [form, saved] of forms)
        expect(await read(save(name, saved(text, /json|har/.test(name)))), form).to.deep.equal(clean);
    });
  }

  it("guesses only at the bytes that are not UTF-8", () => {
    const file = save("mixed", Buffer.concat([Buffer.from("ü😀\n"), Buffer.of(0x80, 0x20, 0xfc), Buffer.from("é")]));
    expect(readTextFile(file, 100)).to.deep.equal({ text: "ü😀\n€ üé", guessedAt: [4, 6], guessedAtLine: 2 });
  });

  it("takes values as they were typed", async () => {
    const typed = TARGET.replace("DE40100100103307118608", "de40 1001 0010 3307 1186 08");
    const { settings } = await target(save("typed.yaml", typed));
    expect(settings.testData.accounts).to.deep.equal([
      { iban: "DE40100100103307118608", currency: "EUR", balance: "10.10" },
    ]);
    expect([settings.version, settings.psu.otp]).to.deep.equal(["1.3.10", "012345"]);
    const { psu, testData } = (await readProfile(save("typed-profile.yaml", PROFILE))).content.berlinGroup;
    expect([psu.otp, testData.accounts[0].balance]).to.deep.equal(["012345", "10.10"]);
  });

  const AMBIGUOUS = [
    [Buffer.from(TARGET, "latin1"), ":6:9: this value is not UTF-8"],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), "UTF-32"],
    [`\`\`\`yaml\n${TARGET}\`\`\``, "Markdown fence"],
    [TARGET.replace("name: ", "name:\u00a0"), ":1:6: a no-break space"],
    [TARGET.replace("012345", "&12345"), "Put the value in quotes"],
    [TARGET.replace("012345", "!12 345"), "Put the value in quotes"],
    [TARGET.replace("10.10", "10,10"), "with a dot and no grouping"],
    [`${TARGET}name: Other\n`, ":12:1: this setting is given twice"],
    ['{"baseUrl": "https://bank.example",', "may be cut short"],
  ];
  for (const [content, message] of AMBIGUOUS) {
    it(`says "${message}"`, async () => expect(await refusalOf(target(save("bad.yaml", content)))).to.include(message));
  }

  it("does not guess at results or a sandbox's profile in a code page", async () => {
    const file = save("code-page.json", Buffer.from('{"name":"Müller"}', "latin1"));
    for (const read of [readResults, readProfile]) expect(await refusalOf(read(file))).to.include("not UTF-8");
  });

  it("finds paths from the file that names them", async () => {
    save("shared/base.yaml", "tls:\n  ca: ca.pem\n");
    const file = save(
      "banks/a.yaml",
      "baseUrl: https://bank.example\nprofile: ../shared/base.yaml\ntls:\n  cert: certs\\a.pem\n  key: ~/a.key\n",
    );
    expect((await target(file)).tls).to.deep.equal({
      ca: path("shared/ca.pem"),
      cert: path("banks/certs/a.pem"),
      key: `${homedir()}/a.key`,
    });
  });

  it("takes a base URL with a trailing slash or with /v1", async () => {
    const bank = await startBehindProxy({});
    try {
      for (const end of ["/", "/v1", "/v1/"])
        expectClean(await runSettings({ ...bank.target, baseUrl: bank.url + end, only: ["bg.consents.create"] }));
    } finally {
      await bank.close();
    }
  });

  it("drops an empty setting, but sends null in a body", async () => {
    const http = [
      { method: "POST", url: "/approve", headers: null, json: { note: null, list: [null], inner: { id: null } } },
    ];
    const { calls } = await runThroughProxy({}, undefined, {
      only: ["bg.accounts.list"],
      timeout: null,
      customer: { http },
    });
    expect(calls.find(({ url }) => url === "/approve").body).to.equal(
      '{"note":null,"list":[null],"inner":{"id":null}}',
    );
    const { settings } = await target({
      baseUrl: "https://bank.example",
      eps: { username: null, requests: { intention: { json: { a: null } }, contract: { json: null } } },
    });
    expect([settings.requests.intention.json, settings.requests.contract.json]).to.deep.equal([{ a: null }, undefined]);
  });
});
