import { randomUUID } from "node:crypto";
import type { TestResult } from "allure-js-commons";
import { stringifyEnvInfo, type Writer } from "allure-js-commons/sdk/reporter";
import allureMocha from "allure-mocha";
import Mocha from "mocha";
import type { RequirementResult } from "../../runner/results.js";
import { plainText } from "../escape.js";
import { exchangeLine, requestText, responseText } from "../exchange-text.js";
import type { Files } from "../folder.js";
import { ALLURE_FILES } from "../formats.js";
import { addTests, type ParentSuite } from "../mocha.js";
import type { RunRecord } from "../record.js";
import { aboutRun, someOf } from "../wording.js";
import { CATEGORIES } from "./statuses.js";
import { type Attach, describeTest } from "./test-result.js";

const LONGEST_BODY = 32_000;
/** allure-mocha takes these over, and we may be running inside a user's Mocha that reports to Allure too. */
const ALLURE_GLOBALS = ["allureTestRuntime", "__allure_mocha_legacy_runtime__"];

type Reporter = new (runner: Mocha.Runner, options: Mocha.MochaOptions) => object;

/** The Allure results of a run, by file name. */
export async function allureResults({ results: run, evidence }: RunRecord): Promise<Files> {
  const files: Files = new Map();
  const add = (name: string, content: string): void => void files.set(`${ALLURE_FILES.results}/${name}`, content);
  // Allure shows a file that two tests share as missing in the second, so each use gets its own.
  const attach: Attach = (entries) => {
    const shown = entries.flatMap((entry) => {
      const exchange = evidence.read(entry);
      return exchange ? { line: exchangeLine(entry, exchange), exchange } : [];
    });
    if (shown.length === 0) return [];
    const texts = shown.map(({ line, exchange }) => {
      const heading = shown.length > 1 ? [`===== ${line}`] : [];
      return [...heading, requestText(exchange, LONGEST_BODY), responseText(exchange, LONGEST_BODY)].join("\n\n");
    });
    const source = `${randomUUID()}-attachment.txt`;
    add(source, `${texts.join("\n\n")}\n`);
    const name = someOf(
      shown.map(({ line }) => line),
      1,
    );
    return [{ name, type: "text/plain", source }];
  };

  const recorded = await runInMocha(run.results);
  for (const [result, test] of recorded) {
    add(`${test.uuid}-result.json`, JSON.stringify(describeTest(test, result, run, attach)));
  }
  const about = aboutRun(run).map(([name, value]) => [name, plainText(value)] as const);
  add("environment.properties", stringifyEnvInfo(Object.fromEntries(about)));
  add("categories.json", JSON.stringify(CATEGORIES));
  return files;
}

/** Uses Mocha's runner alone: the `Mocha` class sets options that every run in the process shares. */
async function runInMocha(results: readonly RequirementResult[]): Promise<Map<RequirementResult, TestResult>> {
  const byId = new Map(results.map((result) => [result.id, result]));
  const ids = new Map<Mocha.Test, string>();
  const root = new Mocha.Suite("", new Mocha.Context());
  let suite = root;
  const parent: ParentSuite = {
    describe(title, declare) {
      suite = Mocha.Suite.create(root, title);
      declare();
    },
    it(title, body, id) {
      // allure-mocha throws on a test with no file.
      const test = Object.assign(new Mocha.Test(title, body), { file: "conformance" });
      suite.addTest(test);
      ids.set(test, id);
    },
  };
  addTests(parent, results, (id) => Promise.resolve(byId.get(id)));

  const runner = new Mocha.Runner(root);
  const recorded = new Map<RequirementResult, TestResult>();
  let current: RequirementResult | undefined;
  runner.on("test", (test) => (current = byId.get(ids.get(test) ?? "")));
  report(runner, (test) => current && recorded.set(current, test));
  await new Promise((resolve) => {
    runner.run(resolve);
    // A stray error elsewhere in the process is none of these tests' doing.
    const { uncaught, unhandled } = runner as unknown as Record<"uncaught" | "unhandled", () => void>;
    process.off("uncaughtException", uncaught).off("unhandledRejection", unhandled);
  });
  runner.dispose();
  if (recorded.size !== results.length) throw new Error(`Allure recorded ${recorded.size} of ${results.length} tests.`);
  return recorded;
}

function report(runner: Mocha.Runner, writeResult: Writer["writeResult"]): void {
  const before = ALLURE_GLOBALS.map((key): [string, unknown] => [key, Reflect.get(globalThis, key)]);
  const writer: Partial<Writer> = { writeResult };
  const reporter = new (allureMocha as unknown as Reporter)(runner, { reporterOptions: { writer } });
  // A test plan in the environment is meant for the user's own tests.
  Object.assign(reporter, { testplan: undefined });
  for (const [key, value] of before) {
    if (value === undefined) Reflect.deleteProperty(globalThis, key);
    else Reflect.set(globalThis, key, value);
  }
}
