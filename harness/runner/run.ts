import { randomInt } from "node:crypto";
import { setMaxListeners } from "node:events";
import { Redactor } from "../evidence/redactor.js";
import { maskFor } from "../evidence/secrets.js";
import type { HarStore } from "../evidence/store.js";
import { MoneyWatch } from "../money/watch.js";
import { TOOL } from "../package.js";
import type { Target } from "../target/target.js";
import { Blocked } from "../transport/blocked.js";
import { Transport } from "../transport/transport.js";
import { Jury } from "./jury.js";
import { Ledger, type Presentation } from "./ledger.js";
import { Leftovers } from "./leftovers.js";
import type { Plan } from "./plan.js";
import type { Check } from "./requirement.js";
import { FORMAT_VERSION, type Origin, type RequirementResult, type RunResults } from "./results.js";
import { runInOrder } from "./schedule.js";
import { type Running, Scope } from "./scope.js";
import { createToolkit, type Session } from "./session.js";
import type { AnySuite, Standard, SuiteDefinition } from "./suite.js";
import type { Toolkit } from "./toolkit.js";
import { conclude } from "./verdict.js";

const SHRINK_STEPS_PER_CHECK = 100;
/** After an interruption: how long requests in flight and the clean-up may still take. */
const GRACE_MS = 15_000;
const INTERRUPTED = "The run was interrupted.";

export interface Job {
  target: Target;
  definition: SuiteDefinition;
  suite: AnySuite;
  plan: Plan;
  store: HarStore;
  shard?: RunResults["shard"];
  focus?: Origin;
  signal?: AbortSignal;
  now?: () => Date;
  /** Completes each result as soon as it is known; the place for waivers and for progress. */
  onResult: (result: RequirementResult) => RequirementResult;
}

/** Runs a plan against a live target. */
export async function runJob(job: Job): Promise<RunResults> {
  const { target, definition, suite, plan, store, signal, now = () => new Date() } = job;
  const [startedAt, started] = [now(), performance.now()];
  const standard = await suite.prepare(target);
  const transport = new Transport(target);
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const watcher = suite.checks.find(({ watchesMoney }) => watchesMoney);
  const watch = watcher && { check: watcher, ledger: new Ledger(watcher, "check") };
  const session: Session = {
    target,
    standard,
    transport,
    store,
    now,
    focus: job.focus,
    signal: stop.signal,
    money: new MoneyWatch(target, stop.signal, watch && { id: watch.check.id, ledger: watch.ledger }),
    redactor: new Redactor(target, definition),
    jury: new Jury(plan.rules, target, standard),
    leftovers: new Leftovers(transport),
    closers: [],
    seed: target.seed ?? randomInt(2 ** 31),
  };
  const presentation = { redactor: session.redactor, evidence: store, tlsOptions: curlTlsOptions(target) };

  let grace: NodeJS.Timeout | undefined;
  const interrupt = (): void => {
    transport.halt(INTERRUPTED);
    stop.abort();
    grace = setTimeout(() => {
      transport.halt(INTERRUPTED, true);
      void transport.close();
    }, GRACE_MS);
  };
  if (signal?.aborted) interrupt();
  signal?.addEventListener("abort", interrupt);

  let checkResults: Map<Check, RequirementResult>;
  let cause: string | undefined;
  try {
    checkResults = await runChecks(job, session, presentation, watch?.ledger);
    cause = transport.haltedBy;
  } catch (error) {
    if (error instanceof Error) error.message = session.redactor.secrets.mask(error.message);
    throw error;
  } finally {
    // Bad input ends the run here too, and the other checks must stop before their leftovers are removed.
    transport.halt("The run has ended.");
    await session.money.lookAtWitnesses();
    await session.leftovers.removeAll(target.concurrency);
    await session.money.close();
    stop.abort();
    signal?.removeEventListener("abort", interrupt);
    clearTimeout(grace);
    await Promise.allSettled([transport.close(), ...session.closers.map((close) => close())]);
  }

  if (cause) session.jury.blockIdle(new Blocked(cause));
  // The last looks come after the clean-up, so this result is known only now.
  if (watch && (plan.checks.includes(watch.check) || (session.money.hasMovedUnasked && watch.ledger.hasObjections)))
    checkResults.set(watch.check, job.onResult(watch.ledger.result(presentation)));
  return conclude({
    formatVersion: FORMAT_VERSION,
    cause: cause && session.redactor.text(cause),
    interrupted: signal?.aborted || undefined,
    mode: "run",
    tool: TOOL,
    target: describeTarget(target, definition, standard),
    seed: session.seed,
    startedAt: startedAt.toISOString(),
    durationMs: Math.round(performance.now() - started),
    requests: store.size,
    selection: plan.selection,
    shard: job.shard,
    created: session.leftovers.counts,
    payments: session.money.totals,
    warnings: standard.warnings?.length ? standard.warnings : undefined,
    results: [
      ...suite.checks.flatMap((check) => checkResults.get(check) ?? []),
      ...session.jury.ledgers.map((ledger) => job.onResult(ledger.result(presentation))),
    ],
  });
}

export function describeTarget(
  target: Target,
  { title }: SuiteDefinition,
  { version }: Standard,
): RunResults["target"] {
  const { name, suite, baseUrl, environment, profile } = target;
  return { name, suite, standard: title, version, baseUrl, environment, profile, flags: target.source.flags };
}

async function runChecks(
  job: Job,
  session: Session,
  presentation: Presentation,
  moneyLedger: Ledger | undefined,
): Promise<Map<Check, RequirementResult>> {
  const { target, suite, plan } = job;
  const toolkit = createToolkit(session);
  const context: Toolkit = { ...toolkit, ...(await suite.connect(toolkit, session.standard)) };
  await preflight(() => suite.preflight(context), session.transport);

  const results = new Map<Check, RequirementResult>();
  const afterBoundaries: (() => Promise<void>)[] = [];
  await runInOrder([...plan.checks, ...plan.drivers], async (check, rank) => {
    const started = performance.now();
    const ledger = (check.watchesMoney && moneyLedger) ?? new Ledger(check, "check");
    // What relies on shared state cannot wait: the checks that end that state come before the waiting work.
    const mayWait = target.maxRequests !== undefined && !check.uses && !check.disturbs;
    const waiting: (() => Promise<void>)[] = [];
    const later: Running["later"] = (work) => (mayWait ? Promise.resolve(void waiting.push(work)) : work());
    const lastSteps = new Map<string, () => Promise<unknown>>();
    const running = {
      ledger,
      rank,
      shrinkStepsLeft: SHRINK_STEPS_PER_CHECK,
      later,
      lastSteps,
      isUsersOwn: check.isUsersOwn,
    };
    const takeLastSteps = async (): Promise<void> => {
      for (const [key, step] of lastSteps) {
        lastSteps.delete(key);
        await new Scope(running, { check: check.id }, key).confirm(step);
      }
    };

    const reason = check.notApplicable?.(target);
    const { haltedBy } = session.transport;
    ledger.notApplicable = reason || "The target declares nothing that this check could try.";
    if (!reason && haltedBy) ledger.addBlocked(new Blocked(haltedBy));
    else if (!reason)
      (await new Scope(running, { check: check.id }, check.id).attempt(() => check.run(context))).record();
    await takeLastSteps();

    const finish = async (): Promise<void> => {
      await Promise.all(waiting.map((work) => work()));
      ledger.durationMs = performance.now() - started;
      if (plan.checks.includes(check) && !check.watchesMoney)
        results.set(check, job.onResult(ledger.result(presentation)));
    };
    if (waiting.length > 0) afterBoundaries.push(finish);
    else await finish();
  });
  await Promise.all(afterBoundaries.map((finish) => finish()));
  return results;
}

async function preflight(probe: () => Promise<void>, transport: Transport): Promise<void> {
  const id = "preflight";
  const ledger = new Ledger({ id, level: "must", source: "", title: "", service: "" }, "check");
  const scope = new Scope(
    { ledger, rank: 0, shrinkStepsLeft: 0, later: (work) => work(), lastSteps: new Map() },
    { check: id },
    id,
  );
  scope.purpose = "preflight";
  try {
    await scope.enter(probe);
  } catch (error) {
    if (!(error instanceof Blocked)) throw error;
    transport.halt(error.message, true);
  }
}

function curlTlsOptions({ tls }: Target): string[] {
  const options = { "--cacert": tls.ca, "--cert": tls.pkcs12 ?? tls.cert, "--key": tls.key };
  return [
    ...Object.entries(options).flatMap(([option, file]) => (file ? [option, file] : [])),
    ...(tls.pkcs12 ? ["--cert-type", "P12"] : []),
    ...(tls.passphrase ? ["--pass", maskFor("passphrase")] : []),
  ];
}
