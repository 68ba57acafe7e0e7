import { expect } from "chai";
import { readMessage } from "../../harness/transport/message.js";
import { specFile } from "../../sandbox/profile.js";
import { rules } from "../../suites/openapi/rules/responses.js";
import { prepare } from "../../suites/openapi/standard.js";
import { resultOf, runOnSandbox, trouble } from "../support/runs.js";
import { body, object, operation, parameter, runAgainst, string } from "./server.js";

const creating = (schema, type) => ({
  paths: { "/things": { post: operation("create", { requestBody: body(schema, type) }) } },
});
const coverage = (run) => resultOf(run, "openapi.coverage.operations");

describe("verdicts of the openapi suite", () => {
  it("gives one finding for one cause, with operation, case and place", async () => {
    const run = await runOnSandbox({ suite: "openapi", faults: ["speed-unchecked"] });
    expect(trouble(run)).to.have.length(1);
    const { findings } = resultOf(run, "openapi.refusal.enum");
    expect(findings).to.have.length(1);
    expect(findings[0]).to.include({
      operation: "createTransfer",
      case: "createTransfer: body speed enum",
      pointer: "/speed",
    });
  });

  it("counts no refusal from a server that refuses everything", async () => {
    const { run } = await runAgainst(creating(object({ a: string() })), () => [400]);
    expect(run.verdict).to.equal("incomplete");
    expect(coverage(run).reason).to.include("refused (400)").and.include("Not reached: create.");
    expect(resultOf(run, "openapi.refusal.missing").status).to.equal("blocked");
  });

  it("counts no refusal from a server that has come to refuse the twin too", async () => {
    let calls = 0;
    const answer = ({ method }) => [method === "POST" && (calls += 1) === 1 ? 201 : 400];
    const { run } = await runAgainst(creating(object({ a: string() })), answer, { only: ["openapi.refusal.missing"] });
    expect(run.results[0]).to.include({ status: "blocked" });
    expect(run.results[0].reason).to.include("refuses the valid twin too");
  });

  it("cannot tell a refusal from a redirect that valid requests get too", async () => {
    const get = { parameters: [parameter("query", "q")], responses: { 302: { description: "" } } };
    const answer = () => [302, {}, { Location: "/login" }];
    const { run, lines } = await runAgainst({ paths: { "/go": { get } } }, answer);
    expect(resultOf(run, "openapi.valid.minimal").status).to.equal("passed");
    expect(resultOf(run, "openapi.refusal.missing").reason).to.include("redirects valid and invalid requests alike");
    expect(lines).not.to.include("GET /login");
  });

  it("notes the operations that production is not sent", async () => {
    const run = await runOnSandbox({ suite: "openapi" }, { environment: "production", permit: null });
    expect(coverage(run).notes[0].message).to.include("leave out 4 of");
  });

  it("leaves the defects of a refused optional member untested, until it is omitted", async () => {
    const sandbox = { suite: "openapi", faults: ["execution-date-refused"] };
    const only = ["openapi.refusal.format"];
    const run = await runOnSandbox(sandbox, { only });
    expect(run.results[0].reason).to.include("no valid twin for: body executionDate format");
    expect((await runOnSandbox(sandbox, { only, openapi: { omit: ["executionDate"] } })).verdict).to.equal(
      "conformant",
    );
  });

  it("reports an operation that no request can be made for, and sends it nothing", async () => {
    const { run, lines } = await runAgainst(creating(object({ a: string({ minLength: 3, maxLength: 2 }) })), () => [
      201,
    ]);
    expect(run.verdict).to.equal("incomplete");
    expect(coverage(run).reason).to.include("body.a");
    expect(lines).not.to.include("POST /things");
  });

  it("asks for an XML body, and uses the one given", async () => {
    const document = creating(string(), "application/xml");
    const answer = ({ text, headers }) => [
      text === "<a/>" && headers["content-type"] === "application/xml" ? 201 : 400,
    ];
    const without = await runAgainst(document, answer);
    expect(coverage(without.run).reason).to.include("application/xml has to be given");
    expect(without.run.counts.warned).to.equal(0);
    const given = await runAgainst(document, answer, { openapi: { operations: { create: { body: "<a/>" } } } });
    expect(trouble(given.run)).to.deep.equal([]);
  });

  it("does not call invalid what another branch admits, or an unanchored pattern finds", async () => {
    const lenient = { anyOf: [object({ a: string({ maxLength: 5 }) }), { type: "object" }] };
    const schema = object({ either: lenient, code: string({ pattern: "[a-z]*" }) });
    const only = ["length", "pattern"].map((name) => `openapi.refusal.${name}`);
    const { run } = await runAgainst(creating(schema), () => [201], { only });
    expect(run.results.map(({ status }) => status)).to.deep.equal(["not-applicable", "not-applicable"]);
  });

  it("only warns of an error status that is not listed, and accepts a body that fits two branches", async () => {
    const content = { "application/json": { schema: { oneOf: [object({}), object({})] } } };
    const get = { parameters: [parameter("query", "q")], responses: { 200: { description: "", content } } };
    const { run } = await runAgainst({ paths: { "/things": { get } } }, ({ url }) => [url.includes("q=") ? 200 : 400]);
    expect(trouble(run)).to.have.length(1);
    expect(resultOf(run, "openapi.response.status").status).to.equal("warned");
  });

  it("names a wrong token in one sentence", async () => {
    const run = await runOnSandbox({ suite: "openapi" }, { openapi: { credentials: { token: "wrong" } } });
    expect(run.verdict).to.equal("incomplete");
    expect(run.cause).to.include("refuses the credentials (401)");
  });

  it("judges the client's side of a recording", async () => {
    const standard = await prepare({ spec: specFile("openapi/transfers.yaml") });
    const { judge } = rules.find(({ judgesRequests }) => judgesRequests);
    const problemsOf = (text) => {
      const request = {
        ...readMessage({ "content-type": "application/json" }, text),
        url: new URL("http://a.test/payees"),
      };
      return judge({ request, match: standard.match("POST", "/payees") }, standard).map(({ kind }) => kind);
    };
    const bodies = ['{"name":"Ada","iban":"DE89370400440532013000"}', '{"name":"Ada"}', ""];
    expect(bodies.map(problemsOf)).to.deep.equal([[], ["required"], ["body: required"]]);
  });
});
