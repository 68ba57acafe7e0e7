import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { startSandbox } from "../../sandbox/index.js";
import { MAIN, ROOT } from "../support/command.js";
import { scratchFolder } from "../support/files.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const BANK = "https://sandbox.bank.example/psd2";
const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

function linesOf(page, language) {
  const blocks = readFileSync(join(ROOT, page), "utf8").matchAll(
    new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"),
  );
  return [...blocks].flatMap(([, block]) => block.trim().split("\n"));
}

/** Each page's `sh` blocks run in order in a folder of their own, with a sandbox in place of the example bank. */
describe("The documentation", function () {
  this.timeout(300_000);
  let bank;
  before(async () => (bank = await startSandbox()));
  after(() => bank.close());

  for (const page of PAGES) {
    describe(page, () => {
      const folder = scratchFolder();
      const servers = [];
      before(() => {
        mkdirSync(folder.path("node_modules"));
        symlinkSync(ROOT, folder.path("node_modules/psd2-conformance"));
      });
      after(() => servers.forEach((server) => server.kill()));

      it("shows commands only where they are run", () => {
        expect(linesOf(page, "text").filter((line) => line.includes("npx psd2-conformance"))).to.be.empty;
      });

      it("links only to files that exist", () => {
        const links = [...readFileSync(join(ROOT, page), "utf8").matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(
          ([, path]) => path,
        );
        expect(links.filter((path) => !existsSync(join(ROOT, dirname(page), path)))).to.be.empty;
      });

      for (const line of linesOf(page, "sh")) {
        it(line, async () => {
          // checkout.test.ts and .ci/run run the package's scripts.
          const script = /^npm (?:run )?([\w:]+)/.exec(line)?.[1];
          if (script) return void expect(scripts).to.have.property(script);
          const command = line
            .replaceAll(BANK, bank.url)
            .replace("npx psd2-conformance", `exec "${process.execPath}" "${MAIN}"`);
          expect(command, "only the sandbox may be called").not.to.include(".example");
          if (command.endsWith("&")) {
            servers.push(spawn("bash", ["-c", command.slice(0, -1)], { cwd: folder.path() }));
            return void expect(String(await once(servers.at(-1).stdout, "data"))).to.include("listening");
          }
          const { code, output } = await new Promise((resolve) => {
            execFile("bash", ["-c", command], { cwd: folder.path() }, (error, out, err) =>
              resolve({ code: error?.code ?? 0, output: out + err }),
            );
          });
          expect(code, output).to.equal(Number(/# exits (\d)/.exec(line)?.[1] ?? 0));
        });
      }
    });
  }
});
