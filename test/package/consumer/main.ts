// Compiled against the installed package, with the strictest settings.
import {
  block,
  type Check,
  type CustomerTask,
  expect,
  fail,
  judgeExchange,
  registerSuites,
  type Rule,
  type RunResults,
  runTarget,
  skip,
  startSandbox,
} from "psd2-conformance";
import { iban } from "psd2-conformance/generators";

const check: Check = {
  id: "acme.iban",
  level: "must",
  source: "Acme, 1",
  title: "It holds",
  async run({ forAll, send }) {
    await forAll(iban(), async (value) => {
      const exchange = await send({ path: `/v1/accounts/${value.toLowerCase()}` });
      const type: string = exchange.response.headers["content-type"] ?? block("No type.");
      if (type === "text/plain") skip("Not JSON.");
      expect(exchange).to.be.refused([400, 404], "FORMAT_ERROR");
    });
    // @ts-expect-error A call needs a path.
    await send({ method: "GET" });
  },
};

const rule: Rule = {
  // @ts-expect-error There is no such level.
  level: "shall",
  id: "acme.text",
  source: "Acme, 2",
  title: "It holds",
  judge({ response: { text } }) {
    if (text === undefined) fail({ message: "There is no body" });
    expect(text.length).to.be.above(0);
  },
};

const sandbox = await startSandbox({ suite: "obc" });
const run: RunResults = await runTarget(sandbox.target, { checks: [check], rules: [rule], flags: { seed: 1 } });
// @ts-expect-error There is no such verdict.
console.log(run.verdict === "green");
// @ts-expect-error A seed is a number.
await registerSuites("bank.yaml", { flags: { seed: "1" } });
const [finding] = await judgeExchange({ request: { method: "GET", url: "/" }, response: { status: 200 } });
console.log(finding?.id.length);

export default (task: CustomerTask): string => task.link;
