// Builds, starts, configures and stops adorsys XS2A on loopback. Needs Java 17 and Maven.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, openSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../free-port.js";

const here = import.meta.dirname;
const START_SECONDS = 300;
const PROFILE = "/api/v1/aspsp-profile";
const JSON_PRODUCTS = [
  "sepa-credit-transfers",
  "instant-sepa-credit-transfers",
  "target-2-payments",
  "cross-border-credit-transfers",
];

function build() {
  const options = { cwd: here, stdio: "inherit" };
  const resolved = join(here, "target/resolved");
  if (!existsSync(resolved)) {
    execFileSync("mvn", ["--quiet", "--batch-mode", "dependency:copy-dependencies"], options);
    writeFileSync(resolved, "");
  }
  // Spring 5.2 cannot read newer class files.
  const flags = ["-proc:none", "--release", "11", "-cp", "target/dependency/*", "-d", "target/classes"];
  execFileSync("javac", [...flags, "src/Launcher.java"], options);
}

async function backOffice(url, method, path, body) {
  const headers = { "Instance-ID": "UNDEFINED", "Content-Type": "application/json" };
  const response = await fetch(url + PROFILE + path, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`XS2A answered ${response.status} to ${method} ${PROFILE}${path}`);
  return method === "GET" ? response.json() : undefined;
}

/** Switches on what xs2a.yaml declares. `changes` holds the settings in which the scenarios differ. */
export async function configure(url, changes = {}) {
  const { piisConsentSupported = "NOT_SUPPORTED", ...common } = changes;
  const usesOAuth = common.scaRedirectFlow !== undefined;
  // Its links lead to login pages on another port, where this script runs nothing.
  const settings = JSON.parse(
    JSON.stringify(await backOffice(url, "GET", "")).replaceAll("http://localhost:4200", url),
  );
  settings.pis.supportedPaymentTypeAndProductMatrix = {
    payments: [...JSON_PRODUCTS, "house-payments", "pain.001-sepa-credit-transfers"],
    "bulk-payments": ["sepa-credit-transfers"],
    "periodic-payments": ["sepa-credit-transfers"],
  };
  Object.assign(settings.ais.consentTypes, { globalConsentSupported: true, trustedBeneficiariesSupported: true });
  settings.ais.transactionParameters.availableBookingStatuses = ["booked", "pending", "both", "information"];
  settings.piis.piisConsentSupported = piisConsentSupported;
  const usual = { scaRedirectFlow: "REDIRECT", tppSignatureRequired: false };
  Object.assign(settings.common, usual, common);
  await backOffice(url, "PUT", "/for-debug/aspsp-settings", settings);
  await backOffice(
    url,
    "PUT",
    "/for-debug/sca-approaches",
    usesOAuth ? ["REDIRECT"] : ["EMBEDDED", "REDIRECT", "DECOUPLED"],
  );
}

export async function startXs2a(logFile) {
  build();
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const classPath = ["target/classes", "resources", "target/dependency/*"].join(delimiter);
  const flags = ["-XX:TieredStopAtLevel=1", "-Duser.timezone=UTC", "-cp", classPath];
  const log = openSync(logFile, "w");
  const java = spawn("java", [...flags, "interop.Launcher", `--server.port=${port}`], {
    cwd: here,
    stdio: ["ignore", log, log],
  });
  const exited = once(java, "exit");
  process.once("exit", () => java.kill("SIGKILL"));

  for (let second = 0; second < START_SECONDS && java.exitCode === null; second += 1) {
    if (await backOffice(url, "GET", "").catch(() => undefined)) {
      return { url, stop: () => (java.kill(), exited) };
    }
    await sleep(1000);
  }
  throw new Error(`XS2A did not start; see ${logFile}`);
}
