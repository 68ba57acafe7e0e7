import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { findChromium } from "../../harness/customer/browser.js";
import { writeReports } from "../../harness/reporting/write.js";
import { EACH, evidenceWith, FOREIGN, foreignRun, run, temporaryFolders } from "./samples.js";

const executablePath = findChromium();

(executablePath ? describe : describe.skip)("reports in Chromium, offline (skipped when there is none on PATH)", () => {
  const newFolder = temporaryFolders();
  let browser;

  before(async () => {
    const { chromium } = await import("playwright-core");
    browser = await chromium.launch({ executablePath, args: ["--host-resolver-rules=MAP * ~NOTFOUND"] });
  });
  after(() => browser?.close());

  /** `trouble` collects requests that would leave the page, breaches of its policy, and script errors. */
  async function open(record, format, file) {
    const folder = newFolder();
    await writeReports(record, folder, [format]);
    const page = await browser.newPage({ offline: true });
    const [address, trouble] = [pathToFileURL(join(folder, file)).href, []];
    page.on(
      "request",
      (request) => /^(data|blob):/.test(request.url()) || request.url() === address || trouble.push(request.url()),
    );
    page.on("console", (message) => /Content.Security.Policy/i.test(message.text()) && trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    await page.goto(address);
    return { page, trouble };
  }

  async function openFailure(page, attachment) {
    await page.locator('[data-testid="tree-leaf"]:has([data-testid="tree-leaf-status-failed"])').click();
    await page.getByText(attachment).click();
    await page.getByText("HTTP 201").waitFor();
    return page.locator("body").innerText();
  }

  it("Allure shows a failure's details and its attachment", async () => {
    const record = { results: run(Object.values(EACH)), evidence: evidenceWith() };
    const { page, trouble } = await open(record, "allure", "allure-report.html");
    const text = await openFailure(page, "#1 POST /v1/payments/1 → 201");
    expect(text).to.include("An amount with three decimals was accepted").and.include("400 FORMAT_ERROR");
    expect(text).to.include('"amount": 10.10');
    expect(text, "the severity of a MUST").to.include("Critical");
    await page.frameLocator("iframe").getByText("IG 14.3 (MUST)").waitFor();
    expect(trouble).to.deep.equal([]);
  });

  it("Allure shows foreign text as text", async () => {
    const record = { results: foreignRun(), evidence: evidenceWith(FOREIGN) };
    const { page, trouble } = await open(record, "allure", "allure-report.html");
    expect(await openFailure(page, "#1 POST")).to.include("x-note: </script><img src=x");
    for (const frame of page.frames()) expect(await frame.locator('img[src="x"]').count()).to.equal(0);
    expect(await page.evaluate("window.ran")).to.equal(undefined);
    expect(trouble).to.deep.equal([]);
  });

  it("the statement fits the width of A4, whatever its text", async () => {
    const record = { results: foreignRun(), evidence: evidenceWith("x".repeat(5000)) };
    const { page, trouble } = await open(record, "html", "statement.html");
    await page.emulateMedia({ media: "print" });
    await page.setViewportSize({ width: 680, height: 1000 });
    expect(await page.evaluate("document.documentElement.scrollWidth")).to.be.at.most(680);
    expect(trouble).to.deep.equal([]);
  });
});
