import { createServer } from "node:http";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { LIMITS } from "../../harness/input/limits.js";
import { listening, runThroughProxy, TAKEN, withJson } from "../support/proxy.js";
import { expectClean, resultOf, runSettings, trouble } from "../support/runs.js";

const JSON_TYPE = { "content-type": "application/json" };
/** A few checks of each suite, with valid and invalid requests. */
const FEW = {
  "berlin-group": [
    "bg.consents.create",
    "bg.consents.delete",
    "bg.consents.values",
    "bg.http.*",
    "bg.errors.*",
    "bg.schema.*",
  ],
  obc: [
    "obc.sepa-consent.valid",
    "obc.sepa-consent.unknown-code",
    "obc.sepa-consent.codes-accepted",
    "obc.response.*",
    "obc.errors.*",
  ],
  eps: [
    "eps.requests.ambita-broker",
    "eps.requests.read-back",
    "eps.requests.missing-members",
    "eps.intentions.missing-members",
    "eps.requests.malformed-identifiers",
    "eps.general.*",
  ],
  openapi: ["openapi.valid.minimal", "openapi.refusal.missing", "openapi.refusal.type", "openapi.response.*"],
};

const page = (status) => () => ({
  status,
  headers: { "content-type": "text/html" },
  body: "<html><h1>Oops</h1></html>",
});
const cut = ({ response }) => (response.destroy(), TAKEN);
const isPayment = ({ method, url, body }) => method === "POST" && /\/payments\/[\w-]+$/.test(url) && body !== "{}";
const reasons = (run) => run.results.flatMap(({ untested }) => untested.map(({ reason }) => reason)).join("\n");

/** Nothing but blocked requirements, for this reason. */
function expectOnlyBlocked(run, reason) {
  expect(trouble(run).filter((line) => !line.startsWith("blocked "))).to.deep.equal([]);
  expect(run.verdict).to.equal("incomplete");
  expect(reasons(run)).to.match(reason);
}

/** Initiates one payment, and lets `misbehave` answer it. */
function pay(misbehave, settings = {}) {
  const sandbox = {
    settings: { payments: { single: ["sepa-credit-transfers"], bulk: [], periodic: [], cancellation: false } },
  };
  const only = ["bg.payments.create", "bg.http.encoding", "bg.http.media-type", "bg.http.request-id"];
  return runThroughProxy(sandbox, (call, proxy) => (isPayment(call) ? misbehave(call, proxy) : undefined), {
    only,
    cases: 0,
    ...settings,
  });
}

const rewritten =
  (change, headers = {}) =>
  async (call) => {
    const answer = await call.forward();
    return { ...answer, headers: { ...answer.headers, ...headers }, body: change(answer.body) };
  };

describe("a misbehaving target", () => {
  describe("gives no usable answer to a payment", () => {
    const megabyte = Buffer.alloc(2 ** 20, " ");
    const FAULTS = {
      "a reset": [cut, /closed before the response/],
      silence: [() => TAKEN, /nothing came within 0.3 s/, { timeout: 0.3 }],
      "a trickle": [
        ({ response }) => {
          const drip = setInterval(() => response.write(" "), 20);
          response.writeHead(201, JSON_TYPE).on("close", () => clearInterval(drip));
          return TAKEN;
        },
        /did not end within 0.3 s/,
        { timeout: 0.3 },
      ],
      "a body without end": [
        ({ response }) => {
          response
            .writeHead(201, JSON_TYPE)
            .on("drain", () => response.write(megabyte))
            .write(megabyte);
          return TAKEN;
        },
        /over the limit of 100 MB/,
      ],
      "a length over the limit": [
        ({ response }) => (response.writeHead(201, { "content-length": LIMITS.responseBytes + 1 }).write("{"), TAKEN),
        /over the limit of 100 MB/,
      ],
      "JSON that the line cuts short": [
        ({ response }) => (response.socket.end('HTTP/1.1 201 OK\r\nContent-Length: 99\r\n\r\n{"a":'), TAKEN),
        /closed before the response/,
      ],
      "the same with no length": [
        ({ response }) => (
          response.socket.end('HTTP/1.1 201 OK\r\nContent-Type: application/json\r\n\r\n{"a":'),
          TAKEN
        ),
        /middle of a body/,
      ],
      "something other than HTTP": [
        ({ response }) => (response.socket.end("220 mail ready\r\n\r\n"), TAKEN),
        /not valid HTTP/,
      ],
      "gzip that inflates hugely": [
        rewritten(() => Buffer.concat(Array(1000).fill(gzipSync(megabyte))), { "content-encoding": "gzip" }),
        /over the limit of 100 MB/,
      ],
      "brotli that is none": [rewritten((body) => body, { "content-encoding": "br" }), /cannot be unpacked/],
      "very deep nesting": [rewritten(() => "[".repeat(100_000) + "]".repeat(100_000)), /limit of 200 levels/],
      "a gateway's page with 200": [page(200), /200 with a web page/],
      "a gateway's page with 500": [page(500), /500 with a web page/],
      "502": [page(502), /gateway answers 502/],
      "503 with Retry-After": [() => ({ status: 503, headers: { "retry-after": "0" } }), /answers 503/],
      "303": [({ url }) => ({ status: 303, headers: { location: url } }), /POST with a redirect/],
    };
    for (const [name, [misbehave, reason, settings]] of Object.entries(FAULTS)) {
      it(`${name}: blocked, and not sent again`, async () => {
        const run = await pay(misbehave, settings);
        expectOnlyBlocked(run, reason);
        const ids = run.calls.filter(isPayment).map(({ headers }) => headers["x-request-id"]);
        expect(ids)
          .to.have.length.above(0)
          .and.to.deep.equal([...new Set(ids)]);
      });
    }

    it("a redirect loop ends", async () => {
      expectOnlyBlocked(await pay(({ url }) => ({ status: 307, headers: { location: url } })), /more than 5 times/);
    });
    it("429 without end is given up", async () => {
      expectOnlyBlocked(
        await pay(() => ({ status: 429, headers: { "retry-after": "0" } }), { waitFor: 0.02 }),
        /throttles/,
      );
      expectOnlyBlocked(await pay(() => ({ status: 429, headers: { "retry-after": "86400" } })), /throttles/);
    });
  });

  describe("answers whole", () => {
    for (const [coding, pack] of [
      ["gzip", gzipSync],
      ["br", brotliCompressSync],
      ["deflate", deflateSync],
      ["deflate", deflateRawSync],
    ]) {
      it(`packed as ${coding}`, async () => expectClean(await pay(rewritten(pack, { "content-encoding": coding }))));
    }
    const FLAWS = {
      "invalid-utf8": ["failed", (body) => Buffer.from(`{"psuMessage":"f\xfcr",${body.subarray(1)}`, "latin1")],
      "byte-order-mark": ["failed", (body) => `\uFEFF${body}`],
      "not-json": ["failed", (body) => body.subarray(0, -5)],
      "duplicate-keys": ["warned", (body) => `{"paymentId":"1",${body.subarray(1)}`],
    };
    for (const [flaw, [status, change]] of Object.entries(FLAWS)) {
      it(`but ${flaw}, which is the bank's own doing`, async () => {
        const result = resultOf(await pay(rewritten(change)), "bg.http.encoding");
        expect([result.status, result.findings[0].case]).to.deep.equal([status, flaw]);
      });
    }
  });

  for (const [suite, only] of Object.entries(FEW)) {
    describe(`in the suite ${suite}`, () => {
      const run = (misbehave) => runThroughProxy({ suite }, misbehave, { only, cases: 0 });
      const hasBegun = ({ number }) => number > 5;

      it("resets and web pages for some requests only block", async () => {
        const faults = [cut, page(500), page(200)];
        const isHit = (call) => call.number > 2 && call.method === "POST" && call.number % 3 > 0;
        let hits = 0;
        expectOnlyBlocked(await run((call) => (isHit(call) ? faults[hits++ % 3](call) : undefined)), /web page|closed/);
        expect(hits).to.be.at.least(3);
      });
      it("a static token that expires only blocks", async () => {
        expectOnlyBlocked(
          await run((call) => (hasBegun(call) ? { status: 401 } : undefined)),
          /refuses the (credentials|client)/,
        );
      });
      it("a server that dies only blocks", async () => {
        expectOnlyBlocked(
          await run((call, proxy) => (hasBegun(call) ? (proxy.close(), TAKEN) : undefined)),
          /No answer from/,
        );
      });
      it("429 for every fourth request changes nothing", async () => {
        const throttled = { status: 429, headers: { "retry-after": "0" } };
        const done = await run(({ number }) => (number % 4 === 1 ? throttled : undefined));
        expectClean(done);
        for (const [kind, { created, removed }] of Object.entries(done.created))
          if (kind === "consent") expect(removed).to.equal(created);
      });
    });
  }

  it("keeps its pace when a share of a long run is throttled", async () => {
    const throttled = { status: 429, headers: { "retry-after": "0" } };
    const run = await runThroughProxy(
      { suite: "openapi" },
      ({ number }) => (number % 7 === 0 ? throttled : undefined),
      { cases: 0 },
    );
    expectClean(run);
    expect(run.requests).to.be.above(250);
  });

  it("is read again after 429 and 503, with and without Retry-After", async () => {
    const headers = { "retry-after": new Date(0).toUTCString() };
    const script = [{ status: 429 }, { status: 503, headers }, undefined, { status: 503 }, { status: 429, headers }];
    const misbehave = ({ method }) => (method === "GET" ? script.shift() : undefined);
    expectClean(await runThroughProxy({}, misbehave, { only: ["bg.consents.create"], concurrency: 1 }));
    expect(script).to.be.empty;
  });

  it("is not asked again after ACCESS_EXCEEDED", async () => {
    const run = await runThroughProxy({}, undefined, { only: ["bg.consents.daily-allowance"] });
    expectClean(run);
    const ids = run.calls.filter(({ status }) => status === 429).map(({ headers }) => headers["x-request-id"]);
    expect(ids)
      .to.have.length.above(0)
      .and.to.deep.equal([...new Set(ids)]);
  });

  it("gets a new token when one expires", async () => {
    let lapsed;
    const expire = ({ number, headers: { authorization } }) => {
      if (number > 2) lapsed ??= authorization;
      return lapsed && authorization === lapsed ? { status: 401 } : undefined;
    };
    const oauth = { mode: "pre-step", grant: "client_credentials" };
    for (const sandbox of [{ suite: "eps" }, { suite: "berlin-group", settings: { sca: { oauth } } }]) {
      lapsed = undefined;
      const run = await runThroughProxy(sandbox, expire, { only: FEW[sandbox.suite], cases: 0 });
      expectClean(run);
      expect(run.calls.map(({ status }) => status)).to.include(401);
    }
  });

  it("ends a walk through pages that loop, or that stay empty", async () => {
    const only = ["bg.transactions.booked", "bg.transactions.complete"];
    for (const [booked, reason] of [
      [undefined, /pages of the report repeat/],
      [[], /after 20 empty pages/],
    ]) {
      const loop = (call) =>
        call.url.includes("/transactions?")
          ? withJson(call, ({ transactions }) => {
              Object.assign(transactions._links, { next: { href: call.url } });
              if (booked) transactions.booked = booked;
            })
          : undefined;
      expect(reasons(await runThroughProxy({}, loop, { only }))).to.match(reason);
    }
  });

  it("names a port that is closed", async () => {
    const closed = await listening(createServer());
    await closed.close();
    const run = await runSettings({ baseUrl: closed.url, only: FEW["berlin-group"] });
    expectOnlyBlocked(run, /nothing listens there/);
    expect(run.requests).to.equal(3);
  });
});
