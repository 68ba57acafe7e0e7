import { expect } from "chai";
import { InputError } from "../../harness/input/errors.js";
import { resultOf } from "../support/runs.js";
import { body, object, operation, parameter, runAgainst, string } from "./server.js";

const VALID = { only: ["openapi.coverage.operations"] };
const constant = (value) => ({ enum: [value] });
const list = (value) => ({ type: "array", minItems: 2, items: constant(value) });
const ok = () => [200];

const THINGS = {
  paths: {
    "/things": { get: operation("list"), post: operation("create"), delete: operation("clear") },
    "/things/{thingId}": {
      parameters: [parameter("path", "thingId")],
      get: operation("read"),
      put: operation("replace"),
      delete: operation("remove"),
    },
  },
};
const things = ({ line }) => (line === "POST /things" ? [201, { id: "new" }] : [200, { items: [{ thingId: "old" }] }]);

describe("what the openapi suite sends", () => {
  it("writes parameters in their styles, and credentials in their places", async () => {
    const parameters = [
      parameter("path", "kind", constant("a/b")),
      parameter("query", "each", list("x y")),
      parameter("query", "joined", list(1), { explode: false }),
      parameter("query", "deep", object({ a: constant(true) }), { style: "deepObject" }),
      parameter("header", "X-List", list("h")),
      parameter("cookie", "lang", constant("de")),
    ];
    const securitySchemes = {
      key: { type: "apiKey", in: "query", name: "k" },
      login: { type: "http", scheme: "basic" },
    };
    const document = {
      components: { securitySchemes },
      paths: { "/v1/{kind}": { get: operation("read", { parameters, security: [{ key: [], login: [] }] }) } },
    };
    const openapi = { credentials: { key: "the-key", login: "user:pass" } };
    const { seen } = await runAgainst(document, ok, { ...VALID, openapi, basePath: "/api/v1" });
    expect(seen.at(-1).url).to.equal("/api/v1/a%2Fb?each=x%20y&each=x%20y&joined=1%2C1&deep%5Ba%5D=true&k=the-key");
    expect(seen.at(-1).headers).to.include({ "x-list": "h,h", cookie: "lang=de", authorization: "Basic dXNlcjpwYXNz" });
  });

  it("writes form and multipart bodies that a parser reads back", async () => {
    for (const type of ["application/x-www-form-urlencoded", "multipart/form-data"]) {
      const requestBody = body(object({ a: constant("1&2"), b: list("c") }), type);
      const { seen } = await runAgainst({ paths: { "/x": { post: operation("x", { requestBody }) } } }, ok, VALID);
      const { text, headers } = seen.at(-1);
      const form = await new Response(text, { headers: { "content-type": headers["content-type"] } }).formData();
      expect([...form].join(" ")).to.equal("a,1&2 b,c b,c");
    }
  });

  it("gives every request an id of its own", async () => {
    const parameters = [parameter("header", "X-Request-ID", string({ format: "uuid" }))];
    const document = { paths: { "/x": { post: operation("x", { parameters }) } } };
    const { seen } = await runAgainst(document, ok, { only: ["openapi.valid"], cases: 3 });
    const ids = seen.flatMap(({ headers }) => headers["x-request-id"] ?? []);
    expect(new Set(ids).size).to.equal(ids.length).and.to.be.above(3);
  });

  it("takes pinned parameters and members, even a code that the file does not list", async () => {
    const parameters = [parameter("path", "product", constant("sepa"))];
    const requestBody = body(object({ debtor: object({ iban: string() }), amount: string() }));
    const openapi = {
      parameters: { product: "domestic" },
      members: { "debtor.iban": "DE89370400440532013000", amount: 5 },
      operations: { pay: { body: { extra: true } } },
    };
    const document = { paths: { "/pay/{product}": { post: operation("pay", { parameters, requestBody }) } } };
    const { seen } = await runAgainst(document, ok, { ...VALID, openapi });
    expect(seen.at(-1)).to.include({
      url: "/pay/domestic",
      text: '{"debtor":{"iban":"DE89370400440532013000"},"amount":"5","extra":true}',
    });
  });

  it("follows ids from a link, a Location and a namesake", async () => {
    const links = { next: { operationId: "linked", parameters: { ref: "$response.body#/a/b" } } };
    const paths = {
      "/consents": { post: operation("create", { responses: { 201: { description: "", links } } }) },
      "/consents/{consentId}": { get: operation("read") },
      "/other/{ref}": { get: operation("linked") },
      "/accounts": { get: operation("accounts", { parameters: [parameter("header", "Consent-ID")] }) },
    };
    const answer = () => [201, { a: { b: "r1" } }, { Location: "/consents/c1" }];
    const { seen, lines } = await runAgainst({ paths }, answer, VALID);
    expect(lines).to.include.members(["GET /consents/c1", "GET /other/r1"]);
    expect(seen.findLast(({ url }) => url === "/accounts").headers["consent-id"]).to.equal("c1");
  });

  describe("safety", () => {
    const writes = (lines) => [...new Set(lines.filter((line) => !/^(GET|HEAD)/.test(line)))];

    it("changes only what it created, whatever is pinned for all", async () => {
      const { run, lines } = await runAgainst(THINGS, things, { openapi: { parameters: { thingId: "old" } } });
      expect(writes(lines)).to.have.members(["POST /things", "PUT /things/new", "DELETE /things/new"]);
      expect(resultOf(run, "openapi.coverage.operations").reason).to.include("Not reached: clear.");
    });

    it("reads a listed id, but never writes to one", async () => {
      const { lines } = await runAgainst(THINGS, things, { openapi: { exclude: ["POST *"] } });
      expect(lines).to.include("GET /things/old");
      for (const line of writes(lines)) expect(line).to.match(/^(PUT|DELETE) \/things\/[\da-f-]{36}$/);
    });

    it("sends production only what changes nothing", async () => {
      const { lines } = await runAgainst(THINGS, things, { environment: "production" });
      expect(writes(lines)).to.deep.equal([]);
      const declared = await runAgainst(THINGS, things, {
        environment: "production",
        openapi: { changesNothing: ["create"] },
      });
      expect(writes(declared.lines)).to.deep.equal(["POST /things"]);
    });

    it("guesses no password", async () => {
      const paths = {
        "/login": { post: operation("login", { requestBody: body(object({ password: string({ maxLength: 9 }) })) }) },
      };
      const { run, lines } = await runAgainst({ paths }, ok);
      expect(writes(lines)).to.deep.equal([]);
      expect(resultOf(run, "openapi.coverage.operations").reason).to.include("never guessed");
      const { seen } = await runAgainst({ paths }, ok, { openapi: { members: { password: "sesame" } } });
      const passwords = seen.flatMap(({ text }) => /"password":([^}]*)/.exec(text)?.[1] ?? []);
      expect([...new Set(passwords)]).to.deep.equal(['"sesame"']);
    });

    it("does not let an id steer the path", async () => {
      const { lines } = await runAgainst(THINGS, () => [201, { id: ".." }], VALID);
      expect(writes(lines).filter((line) => line.endsWith("/"))).to.deep.equal([]);
    });

    for (const openapi of [
      { exclude: ["remoev"] },
      { credentials: { remoev: "x" } },
      { parameters: { remoev: "x" } },
    ]) {
      it(`refuses a misspelt name in ${Object.keys(openapi)}`, async () => {
        const error = await runAgainst(THINGS, things, { openapi }).catch((thrown) => thrown);
        expect(error).to.be.instanceOf(InputError);
        expect(error.message).to.include('"remoev" matches no');
      });
    }
  });
});
