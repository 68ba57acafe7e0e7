import { expect } from "chai";
import { readMessage } from "../../harness/transport/message.js";
import { specFile } from "../../sandbox/profile.js";
import { rules } from "../../suites/openapi/rules/responses.js";
import { prepare } from "../../suites/openapi/standard.js";
import { answering, body, object, operation, parameter, runAgainst, string } from "../openapi/server.js";
import { expectClean } from "../support/runs.js";

async function outcome(id, document, answer, settings = {}) {
  const { run } = await runAgainst(document, answer, { only: [`openapi.${id}`], ...settings });
  return run.results[0];
}

const reading = (more) => ({ paths: { "/things": { get: operation("list", more) } } });
const creating = (schema) => ({ paths: { "/things": { post: operation("create", { requestBody: body(schema) }) } } });

describe("evidence in the openapi suite", () => {
  describe("an empty answer", () => {
    const parameters = [parameter("query", "q")];
    const giving = (json) => (request) => (request.url.includes("q=") ? [200, json] : [400]);

    it("is whole where the file allows it", async () => {
      for (const [schema, json] of [
        [object({ a: string() }, []), {}],
        [{ ...object({ a: string() }), nullable: true }, null],
      ]) {
        expectClean((await runAgainst(reading({ parameters, ...answering(200, schema) }), giving(json))).run);
      }
      const head = operation("peek", { parameters, ...answering(200, object({ a: string() })) });
      expectClean((await runAgainst({ paths: { "/things": { head } } }, giving(""))).run);
    });

    it("proves nothing where the file promises more", async () => {
      for (const json of [{}, ""]) {
        const document = reading({ parameters, ...answering(200, object({ a: string() })) });
        const { run } = await runAgainst(document, giving(json));
        expect(run.results.filter(({ kind, status }) => kind === "check" && status === "passed")).to.deep.equal([]);
        expect(run.results[0].reason).to.include("The answer is empty");
      }
    });
  });

  it("counts no refusal of a read once the valid read is refused too", async () => {
    let allowance = 2;
    const document = reading({ parameters: [parameter("query", "q")] });
    const result = await outcome("refusal.missing", document, () => [(allowance -= 1) >= 0 ? 200 : 403]);
    expect(result.reason).to.include("refuses the valid twin too (403)");
  });

  it("counts the refusal of a code in a path, although that is then no path of the file", async () => {
    const get = operation("list", { parameters: [parameter("path", "kind", { enum: ["cards"] })] });
    const answer = ({ url }) => [url === "/cards/things" ? 200 : 404];
    expect((await outcome("refusal.enum", { paths: { "/{kind}/things": { get } } }, answer)).status).to.equal("passed");
  });

  it("passes no family of defects while the optional parts cannot be made", async () => {
    const schema = object({ a: string({ maxLength: 5 }), b: { ...string(), not: string() } }, ["a"]);
    const answer = ({ text }) => [/"a":"\w{1,5}"/.test(text) ? 201 : 400];
    for (const id of ["refusal.length", "valid.limits"])
      expect((await outcome(id, creating(schema), answer)).reason, id).to.include("with the optional parts");
  });

  it("does not take a limit for tested when an id takes its place", async () => {
    const get = operation("read", { parameters: [parameter("path", "thingId", string({ maxLength: 40 }))] });
    const result = await outcome("valid.limits", { paths: { "/things/{thingId}": { get } } }, () => [200]);
    expect(result.status).to.equal("not-applicable");
  });

  it("excuses the refusal of a made-up reference, but not a crash or the client's own id", async () => {
    const statusWith = async (name, status) => {
      const document = creating(object({ a: string(), [name]: string() }, ["a"]));
      return (await outcome("valid.optional", document, ({ text }) => [text.includes(name) ? status : 201])).status;
    };
    expect(await statusWith("branchId", 400)).to.equal("passed");
    expect(await statusWith("branchId", 500)).to.equal("warned");
    expect(await statusWith("endToEndId", 400)).to.equal("warned");
  });

  describe("credentials", () => {
    const securitySchemes = {
      token: { type: "http", scheme: "bearer" },
      key: { type: "apiKey", in: "header", name: "X-Key" },
    };
    const secured = (security) => ({ components: { securitySchemes }, ...reading({ security }) });

    it("are made up for each way in", async () => {
      const answer = ({ headers }) => [headers.authorization === "Bearer good-token" || headers["x-key"] ? 200 : 401];
      const openapi = { credentials: { token: "good-token" } };
      const document = secured([{ token: [] }, { key: [] }]);
      const { findings } = await outcome("security.credentials-verified", document, answer, { openapi });
      expect(findings.map((finding) => finding.case)).to.deep.equal(["list: key made up"]);
    });

    it("are all withdrawn where each can stand in for another", async () => {
      const openapi = { credentials: { token: "good-token", key: "good-key" } };
      const document = secured([{ token: [], key: [] }, { token: [] }, { key: [] }]);
      const { findings } = await outcome("security.credentials-required", document, () => [200], { openapi });
      expect(findings.map((finding) => finding.case)).to.deep.equal(["list: token and key missing"]);
    });
  });

  describe("an unknown id that is too short to be sure of", () => {
    const item = (schema) => ({ get: operation(schema.type, { parameters: [parameter("path", "id", schema)] }) });
    const paths = { "/long/{id}": item(string()), "/short/{id}": item({ type: "integer", minimum: 1, maximum: 999 }) };
    const statusWith = async (known) => {
      const answer = ({ url }) => [known.test(url) ? 200 : 404];
      return (await outcome("resource.unknown-id", { paths }, answer, { openapi: { parameters: { id: "1" } } })).status;
    };

    it("counts when it is refused", async () => expect(await statusWith(/\/1$/)).to.equal("passed"));
    it("blocks when it is answered", async () => expect(await statusWith(/\/1$|short/)).to.equal("blocked"));
  });

  describe("a deletion", () => {
    const paths = {
      "/things": { post: operation("create") },
      "/things/{id}": { parameters: [parameter("path", "id")], get: operation("read"), delete: operation("remove") },
    };
    /** `read` gets the id, whether it is deleted, and whether anything is. */
    async function statusWith(read, deletion = 204) {
      const deleted = new Set();
      let made = 0;
      const answer = ({ method, url }) => {
        const id = url.split("/")[2];
        if (method === "POST") return [201, { id: `thing-${(made += 1)}` }];
        if (method === "DELETE") return deleted.add(id) && [deletion];
        return read(id, deleted.has(id), deleted.size > 1);
      };
      return (await outcome("resource.deleted", { paths }, answer)).status;
    }

    it("shows as a refusal or a new state", async () => {
      expect(await statusWith((id, isGone) => (isGone ? [403] : [200, { id }]))).to.equal("passed");
      expect(await statusWith((id, isGone) => [200, { id, isGone }])).to.equal("passed");
    });

    it("is not claimed where it is taken for later", async () => {
      expect(await statusWith((id) => [200, { id }], 202)).to.equal("not-applicable");
    });

    it("does not show in an error, or in a refusal of everything", async () => {
      expect(await statusWith((id, isGone) => (isGone ? [500] : [200, { id }]))).to.equal("blocked");
      expect(await statusWith((id, _, isLate) => (isLate ? [400] : [200, { id }]))).to.equal("blocked");
    });

    it("does not show in a clock or a counter", async () => {
      let reads = 0;
      const at = (isGone) => `2027-03-24T10:00:0${Number(isGone)}Z`;
      expect(await statusWith((id, isGone) => [200, { id, at: at(isGone), reads: (reads += 1) }])).to.equal("warned");
    });

    it("does not show in a read of another thing", async () => {
      expect(await statusWith((id, isGone) => [200, { id: isGone ? "other" : id }])).to.equal("blocked");
    });
  });

  it("does not say that a client's body fits when the recording lacks it", async () => {
    const standard = await prepare({ spec: specFile("openapi/transfers.yaml") });
    const { judge } = rules.find(({ judgesRequests }) => judgesRequests);
    const request = { ...readMessage({ "content-type": "application/json" }), url: new URL("http://a.test/payees") };
    expect(judge({ request, match: standard.match("POST", "/payees") }, standard)).to.equal(undefined);
  });
});
