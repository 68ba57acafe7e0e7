import { createServer } from "node:http";
import { expect } from "chai";
import fc from "fast-check";
import { z } from "zod";
import { block, fail, leaveOut, skip } from "../../harness/runner/expect.js";
import { planRun } from "../../harness/runner/plan.js";
import { accepted, allowFor, refused, seen, seenOutsideHttp, withoutTwin } from "../../harness/runner/proof.js";
import { runTarget } from "../../harness/runner/run-target.js";
import { exitCodeOf } from "../../harness/runner/verdict.js";
import { loadTarget } from "../../harness/target/load.js";
import { listening } from "../support/proxy.js";
import { resultOf } from "../support/runs.js";

const about = { level: "must", source: "a clause", title: "A title", service: "A service" };
const check = (id, run, more) => ({ ...about, id, run, ...more });

describe("The runner", () => {
  let server, paths;
  before(async () => {
    // Refuses a path that ends in a number from 100 on.
    server = await listening(
      createServer(({ url }, response) => {
        paths.push(url);
        response.writeHead(Number(url.split(/[/=]/).at(-1)) >= 100 ? 400 : 200).end();
      }),
    );
  });
  beforeEach(() => (paths = []));
  after(() => server.close());

  async function run(checks, { rules = [], options, ...settings } = {}) {
    const suite = {
      checks,
      rules,
      prepare: async () => ({ match: () => undefined }),
      connect: () => ({}),
      preflight: async () => undefined,
    };
    const definition = {
      name: "toy",
      title: "Toy",
      section: "toy",
      settings: z.object({}),
      timeZone: "UTC",
      secretFields: [],
      personalFields: [],
    };
    const suites = [{ ...definition, load: async () => suite }];
    return runTarget(suites, await loadTarget(suites, { baseUrl: server.url, seed: 7, ...settings }), options);
  }
  const get = (send, path) => send({ method: "GET", url: path });
  const property = (id, arbitraries) =>
    check(id, ({ forAll, send }) => forAll(arbitraries, async (value) => accepted(await get(send, `/${id}/${value}`))));

  it("gives a finding the level of its gravest sighting, in either order", async () => {
    const sightings = (id, levels) =>
      check(id, async ({ report }) => {
        for (const level of levels) report({ message: "wrong", level, actual: level });
        return seenOutsideHttp();
      });
    const result = await run([sightings("rising", ["should", "must"]), sightings("falling", ["must", "should"])]);
    for (const { status, findings } of result.results) {
      expect(status).to.equal("failed");
      expect(findings[0]).to.include({ level: "must", actual: "must", count: 2 });
    }
  });

  it("keeps failed, warned, blocked, not applicable and a tool error apart", async () => {
    const result = await run([
      check("passes", async ({ send }) => accepted(await get(send, "/1"))),
      check("fails", async () => fail({ message: "wrong" })),
      check("warns", async () => fail({ message: "odd" }), { level: "should" }),
      check("notes", async () => fail({ message: "seen" }), { level: "may" }),
      check("blocked", async () => block("no way")),
      check("skips", async () => skip("not here")),
      check("empty", ({ each }) => each({}, async () => undefined)),
      check("crashes", async () => null.member),
    ]);
    const statuses = ["passed", "failed", "warned", "passed", "blocked", "not-applicable", "not-applicable", "error"];
    expect(result.results.map(({ status }) => status)).to.deep.equal(statuses);
    expect(resultOf(result, "notes").notes).to.have.length(1);
    expect(exitCodeOf([result])).to.equal(2);
  });

  it("is never green when nothing was tested, or something could not be", async () => {
    expect((await run([check("skips", async () => skip("not here"))])).verdict).to.equal("incomplete");
    const partly = check("partly", ({ each }) =>
      each({ good: true, bad: false }, async (isGood) => (isGood ? seenOutsideHttp() : block("no way"))),
    );
    expect(exitCodeOf([await run([partly])])).to.equal(3);
  });

  it("passes a check only on what it has seen", async () => {
    const good = async ({ send }) => accepted(await get(send, "/a?n=1"));
    const bad = ({ send }) => get(send, "/a?n=100");
    const cases = (other) => (context) => context.each({ good, other }, async (test) => test(context));
    const checks = {
      "returns early": [async () => undefined, "blocked"],
      "makes up a proof": [async () => ({ entries: [0] }), "blocked"],
      "overlooks a refusal": [async (context) => (await bad(context)) && good(context), "blocked"],
      "deals with a refusal": [async (context) => allowFor(await bad(context)) && good(context), "passed"],
      "has no twin": [async (context) => refused(await bad(context), 400), "blocked"],
      "has no twin for a wrong refusal": [async (context) => refused(await bad(context), 404), "blocked"],
      "takes a refusal for an answer": [async (context) => seen(await bad(context)), "blocked"],
      "has a twin": [async (context) => (await good(context)) && refused(await bad(context), 400), "passed"],
      "shares a twin": [
        async (context) => (await context.once("twin", () => good(context))) && refused(await bad(context), 400),
        "passed",
      ],
      "can have no twin": [async (context) => refused(withoutTwin(await bad(context)), 400), "passed"],
      "has a twin in another case": [cases(async (context) => refused(await bad(context), 400)), "blocked"],
      "skips a case": [cases(() => skip("not here")), "blocked"],
      "leaves a case out": [cases(() => leaveOut("not claimed")), "passed"],
    };
    const result = await run(Object.entries(checks).map(([id, [body]]) => check(id, body)));
    for (const [id, [, status]] of Object.entries(checks)) expect(resultOf(result, id).status, id).to.equal(status);
  });

  it("names the blocker of a failed set-up step, and makes that step once", async () => {
    const fixture = ({ once, send }) => once("thing", async () => accepted(await get(send, "/500")));
    const dependent = (id) => check(id, (context) => context.setup("owner", () => fixture(context)));
    const result = await run([check("owner", fixture), dependent("a"), dependent("b")]);
    expect(result.counts).to.include({ failed: 1, blocked: 2 });
    expect(resultOf(result, "a").untested[0].blockedBy).to.equal("owner");
    expect(paths).to.deep.equal(["/500"]);
  });

  it("generates the same cases whatever the concurrency and the selection", async () => {
    const checks = ["a", "b"].map((id) => property(id, { small: fc.nat(99), other: fc.nat(99) }));
    const ofB = () =>
      paths
        .splice(0)
        .filter((path) => path.startsWith("/b/"))
        .sort();
    await run(checks, { cases: 20 });
    const first = ofB();
    await run(checks, { cases: 20, concurrency: 1, only: ["b"] });
    expect(ofB()).to.deep.equal(first).and.have.length(22);
    await run(checks, { cases: 20, seed: 8 });
    expect(ofB()).not.to.deep.equal(first);
  });

  it("shrinks a failure to its boundary, and can send exactly that case again", async () => {
    const checks = [property("a", { large: fc.integer({ min: 90, max: 400 }), small: fc.nat(9) })];
    const [finding] = resultOf(await run(checks, { cases: 10 }), "a").findings;
    expect(finding.request.url).to.equal(`${server.url}/a/100`);
    paths.length = 0;
    await run(checks, { options: { focus: { ...finding.origin, report: "a" } } });
    expect(paths).to.deep.equal(["/a/100"]);
  });

  it("spends a budget on boundaries first, and stays green when only random cases are cut", async () => {
    const checks = ["a", "b", "c"].map((id) => property(id, { edge: fc.constant("edge"), random: fc.nat(99) }));
    const result = await run(checks, { cases: 50, maxRequests: 8 });
    expect(paths).to.have.length(8).and.include.members(["/a/edge", "/b/edge", "/c/edge"]);
    expect(result.verdict).to.equal("conformant");
    expect((await run(checks, { maxRequests: 3 })).verdict).to.equal("incomplete");
  });

  it("folds a rule's repeats into one finding with a count", async () => {
    const rule = { ...about, id: "rule", judge: () => [{ message: "a header is missing" }] };
    const result = await run([property("a", fc.nat(99))], { rules: [rule], cases: 9 });
    expect(resultOf(result, "rule").findings).to.have.length(1);
    expect(resultOf(result, "rule").findings[0]).to.include({ count: 10 });
  });

  it("runs the checks unreported when only a rule is selected", async () => {
    const rule = { ...about, id: "rule", judge: () => [] };
    const result = await run([property("a", fc.nat(99))], { rules: [rule], only: ["rule"] });
    expect(result.results.map(({ id, status }) => [id, status])).to.deep.equal([["rule", "passed"]]);
  });

  it("runs what disturbs something after all that uses it, and cleans up last", async () => {
    const visit = (id, more) =>
      check(
        id,
        async ({ send, created }) => {
          await get(send, `/${id}/1`);
          created("thing", async () => Boolean(await get(send, "/remove")));
          return accepted(await get(send, `/${id}/2`));
        },
        more,
      );
    const result = await run([
      visit("x", { disturbs: "it" }),
      visit("y", { disturbs: "it" }),
      visit("user", { uses: "it" }),
    ]);
    expect(paths).to.deep.equal([
      "/user/1",
      "/user/2",
      "/x/1",
      "/x/2",
      "/y/1",
      "/y/2",
      "/remove",
      "/remove",
      "/remove",
    ]);
    expect(result.created).to.deep.equal({ thing: { created: 3, removed: 3 } });
  });

  it("deals every check to exactly one shard, and keeps those that share state together", () => {
    const checks = ["a", "b", "c", "d", "e"].map((id, at) => check(id, undefined, at % 4 === 0 ? { uses: "it" } : {}));
    const shares = [1, 2, 3].map((index) =>
      planRun({ checks, rules: [] }, { only: [], skip: [] }, { index, count: 3 }).checks.map(({ id }) => id),
    );
    expect(shares).to.deep.equal([["a", "d", "e"], ["b"], ["c"]]);
  });
});
