import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, Page } from "playwright-core";
import { InputError, messageOf } from "../input/errors.js";
import { fillText, fillUrl, type Variables } from "../input/template.js";
import { block } from "../runner/expect.js";
import type { Toolkit } from "../runner/toolkit.js";
import type { CustomerSettings } from "../target/schema.js";
import { isLoopback, type Target } from "../target/target.js";
import { readCertificates } from "../transport/key-pair.js";
import { type Customer, type CustomerTask, isLanding, variablesOf } from "./task.js";

type BrowserSettings = NonNullable<CustomerSettings["browser"]>;

const EXECUTABLES = [
  "chromium",
  "chromium-browser",
  "google-chrome",
  "google-chrome-stable",
  "chrome.exe",
  "msedge.exe",
];
/** Without these, Chromium calls its maker's hosts at every start. */
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
const SETTLE_MS = 1000;

export function browserCustomer(toolkit: Toolkit, settings: BrowserSettings): Customer {
  let browser: Promise<Browser> | undefined;
  toolkit.atEnd(async () => (await browser)?.close());
  toolkit.signal.addEventListener("abort", () => void browser?.then((open) => open.close()).catch(() => undefined));

  return async (task) => {
    const { target } = toolkit;
    const open = await (browser ??= launch(target, settings));
    const visit: Visit = { refused: new Set() };
    try {
      const context = await open.newContext({ ignoreHTTPSErrors: isLoopback(target.baseUrl) });
      context.setDefaultTimeout(target.timeout * 1000);
      try {
        return await walk(await context.newPage(), visit, { toolkit, task, settings });
      } finally {
        await context.close();
      }
    } catch (error) {
      if (error instanceof InputError) throw error;
      const refused =
        visit.refused.size > 0
          ? ` The page also wanted ${[...visit.refused].join(", ")}, which origins does not name.`
          : "";
      block(`The browser steps stopped: ${messageOf(error).split("\n")[0] ?? ""}${refused}`);
    }
  };
}

interface Visit {
  /** Origins that the page asked for in vain. */
  refused: Set<string>;
}

async function walk(
  page: Page,
  visit: Visit,
  { toolkit, task, settings }: { toolkit: Toolkit; task: CustomerTask; settings: BrowserSettings },
): Promise<URL | undefined> {
  // Playwright's own routing does not see the hops of a redirect.
  const devtools = await page.context().newCDPSession(page);
  const landed = new Promise<URL>((resolve) => {
    devtools.on("Fetch.requestPaused", ({ requestId, request }) => {
      const url = new URL(request.url + (request.urlFragment ?? ""));
      const hasLanded = isLanding(url, task.redirectUri);
      if (hasLanded) resolve(url);
      else if (!toolkit.allows(url)) visit.refused.add(url.origin);
      const answer = hasLanded
        ? devtools.send("Fetch.fulfillRequest", { requestId, responseCode: 200, body: "" })
        : toolkit.allows(url)
          ? devtools.send("Fetch.continueRequest", { requestId })
          : devtools.send("Fetch.failRequest", { requestId, errorReason: "BlockedByClient" });
      // The page may be closed by now.
      answer.catch(() => undefined);
    });
  });
  await devtools.send("Fetch.enable");

  const steps = async (): Promise<undefined> => {
    if (task.link) await page.goto(task.link);
    for (const step of settings.steps) await takeStep(page, step, variablesOf(task), toolkit.target.baseUrl);
    // Approval in the bank's app has no redirect to wait for.
    await sleep(task.link ? toolkit.target.timeout * 1000 : SETTLE_MS, undefined, { ref: false });
  };
  const walking = steps();
  walking.catch(() => undefined);
  return Promise.race([landed, walking]);
}

async function takeStep(
  page: Page,
  step: BrowserSettings["steps"][number],
  variables: Variables,
  baseUrl: string,
): Promise<void> {
  const fill = (template: string): string => fillText(template, variables);
  if ("fill" in step) await page.fill(fill(step.fill), fill(step.with));
  else if ("select" in step) await page.selectOption(fill(step.select), fill(step.with));
  else if ("click" in step) await page.click(fill(step.click));
  else if ("waitFor" in step) await page.waitForSelector(fill(step.waitFor));
  else await page.goto(new URL(fillUrl(step.goto, variables), baseUrl).href);
}

export function findChromium(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return EXECUTABLES.flatMap((name) => folders.map((folder) => join(folder, name))).find((file) => existsSync(file));
}

async function launch(target: Target, { executable = findChromium(), headless }: BrowserSettings): Promise<Browser> {
  const { chromium } = await import("playwright-core").catch(() => {
    throw new InputError(
      "customer.browser needs the package playwright-core. Install it with: npm install playwright-core",
    );
  });
  if (!executable)
    throw new InputError("customer.browser found no Chromium on PATH. Name one with customer.browser.executable.");
  const proxy = process.env.HTTPS_PROXY ?? process.env.https_proxy;
  const hosts = [target.baseUrl, ...target.origins, ...(proxy ? [proxy] : [])].map((url) => new URL(url).hostname);
  const trustedKeys = (target.tls.ca ? readCertificates(target.tls.ca) : []).map(({ publicKey }) =>
    createHash("sha256")
      .update(publicKey.export({ type: "spki", format: "der" }))
      .digest("base64"),
  );
  const args = [
    ...QUIET,
    // Also holds for frames and pop-ups, which the page's own interception does not reach.
    `--host-resolver-rules=MAP * ~NOTFOUND${hosts.map((host) => `, EXCLUDE ${host}`).join("")}`,
    `--ignore-certificate-errors-spki-list=${trustedKeys.join(",")}`,
  ];
  try {
    return await chromium.launch({
      executablePath: executable,
      headless,
      args,
      handleSIGINT: false,
      handleSIGTERM: false,
    });
  } catch (error) {
    throw new InputError(`${executable}: the browser did not start (${messageOf(error).split("\n")[0] ?? ""})`);
  }
}
