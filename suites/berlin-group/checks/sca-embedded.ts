import { textAt } from "../../../harness/input/json.js";
import { block, fail, skip } from "../../../harness/runner/expect.js";
import { accepted, type Proof, seen, shown } from "../../../harness/runner/proof.js";
import { type Exchange, isSuccess } from "../../../harness/transport/exchange.js";
import { allOf, type Context, declares, inChapter, offers, permits } from "../chapters.js";
import type { Bank } from "../client/bank.js";
import { consentBody, RECURRING_CONSENT, sendConsent } from "../client/consents.js";
import type { Flow, Step } from "../client/flow.js";
import { ANY_REFUSAL, expectRefusal } from "../client/refusal.js";
import { memberOf, read, statusOf } from "../client/resources.js";
import { AUTHORISED, requireCustomer, startFlow } from "../client/sca.js";
import { linksAt } from "../contract/links.js";
import { flowAt, requireGoodFlow } from "./sca-subjects.js";

const { check } = inChapter(
  "Embedded SCA",
  declares("sca.approaches: embedded", ({ sca }) => sca.approaches.includes("embedded")),
);

/** Wrong attempts come late and one at a time, so that a lock-out spoils as little as it can. */
const CREDENTIALS = RECURRING_CONSENT;

/** Of the same length and kind of characters, so that only its value is wrong. */
function wrong(secret = ""): string {
  return secret.replace(/[\da-z]/gi, (char) =>
    /\d/.test(char) ? String((Number(char) + 1) % 10) : char === "x" ? "y" : "x",
  );
}

/** A new authorisation at `step`, once another has shown that the steps work. */
async function embeddedAt(bank: Bank, step: Step): Promise<Flow> {
  const flow = await flowAt(bank, "embedded", step);
  await requireGoodFlow(bank, "embedded");
  return flow;
}

async function expectCredentialsRefused({ bank, report }: Context, flow: Flow, answer: Exchange): Promise<Proof> {
  if (isSuccess(answer) && textAt(answer.response.json, "/scaStatus") === "failed") {
    fail({
      message: "Wrong credentials fail the authorisation without an error",
      expected: "401 PSU_CREDENTIALS_INVALID",
      actual: "200",
      level: "should",
    });
  }
  const proof = expectRefusal(answer, { statuses: [401], codes: ["PSU_CREDENTIALS_INVALID"] });
  if (answer.response.json !== undefined && Object.keys(linksAt(answer.response.json)).length === 0) {
    report({
      message: "The error has no link to try again or start anew",
      pointer: "/_links",
      level: "should",
      exchange: answer,
    });
  }
  const status = await statusOf(bank, flow.resource);
  if (status === "valid")
    fail({ message: "Wrong credentials authorise the consent all the same", pointer: "/consentStatus" });
  return proof;
}

export const embeddedChecks = [
  check({
    id: "bg.embedded.unknown-method",
    level: "must",
    source: "IG 7.2.3, 14.11.1",
    title: "An SCA method that the bank did not offer gives 400 SCA_METHOD_UNKNOWN",
    async run({ bank }) {
      const flow = await embeddedAt(bank, "method");
      const answer = await flow.send(
        "method",
        { authenticationMethodId: "no-such-method" },
        { defect: { name: "unknown method", pointer: "/authenticationMethodId" } },
      );
      return expectRefusal(answer, { statuses: [400], codes: ["SCA_METHOD_UNKNOWN", "FORMAT_ERROR"] });
    },
  }),

  check({
    id: "bg.embedded.order-of-steps",
    level: "must",
    source: "IG 5.1.9, 7.2.2, 7.3",
    implied: true,
    title: "The one-time password does not finish an authorisation whose password is still due",
    async run({ bank, settings }) {
      const flow = await embeddedAt(bank, "password");
      const answer = await flow.send(
        "password",
        { scaAuthenticationData: settings.psu.otp },
        { defect: { name: "password skipped" }, provokes: 401 },
      );
      if (!isSuccess(answer)) return expectRefusal(answer, ANY_REFUSAL);
      const status = await statusOf(bank, flow.resource);
      if (
        textAt(answer.response.json, "/scaStatus") === "finalised" ||
        (AUTHORISED.includes(status) && status !== "ACTC")
      ) {
        fail({ message: "An authorisation is finished without the password", actual: status, exchange: answer });
      }
      return seen(answer);
    },
  }),

  check({
    id: "bg.embedded.malformed-body",
    level: "must",
    source: "IG 4.12, 7.3, 14.11.1",
    implied: true,
    title: "An update of an authorisation whose body is not a JSON object is refused",
    async run({ bank, each }) {
      const flow = await embeddedAt(bank, "otp");
      return each<unknown>({ number: 0, array: [null] }, async (json, name) => {
        const answer = await flow.send("otp", json, { defect: { name: `body ${name}` }, provokes: 401 });
        return expectRefusal(answer, { statuses: [400], ifRefusedOtherwise: "should" });
      });
    },
  }),

  check({
    id: "bg.embedded.final-status",
    level: "must",
    source: "IG 14.11.1, 14.15",
    implied: true,
    title: "A finalised authorisation takes no further update",
    async run({ bank }) {
      const flow = await embeddedAt(bank, "otp");
      const first = shown(await flow.send("otp"), "bg.sca.authorise");
      if (textAt(first.response.json, "/scaStatus") !== "finalised")
        skip("The authorisation did not end with the one-time password.");
      // Another step, since IG 4.12 lets a repeated request be answered like the first.
      const json = { psuData: { password: bank.settings.psu.password } };
      const again = await flow.send("otp", json, { defect: { name: "updated after its end" }, provokes: 401 });
      return expectRefusal(again, { ...ANY_REFUSAL, ifAccepted: "should" });
    },
  }),

  check({
    id: "bg.embedded.switch-to-decoupled",
    level: "must",
    source: "IG 5.1.11, 7.2.3",
    title: "Choosing the bank's app switches ASPSP-SCA-Approach to DECOUPLED",
    notApplicable: declares("psu.decoupledMethod", ({ psu }) => psu.decoupledMethod),
    async run({ bank, settings }) {
      const flow = await embeddedAt(bank, "method");
      const answer = await flow.send("method", { authenticationMethodId: settings.psu.decoupledMethod });
      if (answer.codes.includes("SCA_METHOD_UNKNOWN")) block("The bank does not know berlinGroup.psu.decoupledMethod.");
      accepted(answer);
      const actual = answer.response.headers["aspsp-sca-approach"];
      // The table of that call marks the header as optional.
      if (actual !== "DECOUPLED")
        fail({
          message: "The approach does not switch",
          expected: "DECOUPLED",
          actual,
          level: actual ? "must" : "should",
        });
      return seen(answer);
    },
  }),

  check({
    id: "bg.embedded.unknown-customer",
    level: "must",
    source: "IG 14.11.1",
    title: "An unknown PSU-ID does not get past the password",
    notApplicable: allOf(offers("accounts"), permits("wrongCredentials")),
    async run({ bank, settings }) {
      requireCustomer(bank, "embedded");
      await requireGoodFlow(bank, "embedded", true);
      const psu = { ...settings.psu, id: "no-such-customer-4711" };
      const options = { defect: { name: "unknown PSU-ID" }, provokes: 401 } as const;
      const { exchange, resource } = await sendConsent(bank, consentBody(bank, false), {
        ...options,
        psu,
        approach: "embedded",
      });
      const flow = resource && startFlow(bank, resource);
      // It may be stopped at the creation, at the start or at the password.
      let answer = exchange;
      while (flow && isSuccess(answer) && flow.taken.at(-1) !== "password" && flow.taken.length < 4) {
        const { next } = flow;
        if (next !== "start" && next !== "identify" && next !== "password")
          skip("The bank's authorisation has no password step.");
        answer = await flow.take(next, options);
      }
      return expectRefusal(answer, {
        statuses: [401],
        codes: ["PSU_CREDENTIALS_INVALID"],
        ifRefusedOtherwise: "should",
      });
    },
  }),

  check({
    id: "bg.embedded.wrong-password",
    level: "must",
    source: "IG 4.13.1, 7.2.2, 14.11.1",
    title: "A wrong password gives 401 PSU_CREDENTIALS_INVALID",
    notApplicable: permits("wrongCredentials"),
    disturbs: CREDENTIALS,
    async run(context) {
      const flow = await embeddedAt(context.bank, "password");
      const json = { psuData: { password: wrong(context.settings.psu.password) } };
      return expectCredentialsRefused(
        context,
        flow,
        await flow.send("password", json, { defect: { name: "wrong password" }, provokes: 401 }),
      );
    },
  }),

  check({
    id: "bg.embedded.wrong-otp",
    level: "must",
    source: "IG 7.3, 14.11.1",
    title:
      "A wrong one-time password gives 401 PSU_CREDENTIALS_INVALID, and if that fails the authorisation, it stays failed",
    notApplicable: permits("wrongCredentials"),
    disturbs: CREDENTIALS,
    async run(context) {
      const flow = await embeddedAt(context.bank, "otp");
      const json = { scaAuthenticationData: wrong(context.settings.psu.otp) };
      const proof = await expectCredentialsRefused(
        context,
        flow,
        await flow.send("otp", json, { defect: { name: "wrong OTP" }, provokes: 401 }),
      );
      const scaStatus = flow.url && memberOf(await read(context.bank, flow.resource, flow.url), "/scaStatus");
      if (scaStatus !== "failed") return proof;
      const again = await flow.send("otp", undefined, { defect: { name: "authorisation has failed" }, provokes: 401 });
      return expectRefusal(again, {
        statuses: [400, 409],
        codes: ["SCA_INVALID", "STATUS_INVALID"],
        ifRefusedOtherwise: "should",
      });
    },
  }),
];
