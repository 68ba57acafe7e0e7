import { setTimeout as sleep } from "node:timers/promises";
import { bankToday } from "../../generators/date.js";
import { toHarEntry } from "../evidence/har.js";
import type { Redactor } from "../evidence/redactor.js";
import type { HarStore } from "../evidence/store.js";
import type { MoneyWatch } from "../money/watch.js";
import type { Target } from "../target/target.js";
import { Blocked } from "../transport/blocked.js";
import type { Exchange } from "../transport/exchange.js";
import type { HttpRequest } from "../transport/request.js";
import type { Observer, Transport } from "../transport/transport.js";
import { caseTools } from "./cases.js";
import { fixtureTools } from "./fixtures.js";
import { identify, type Jury } from "./jury.js";
import type { Leftovers } from "./leftovers.js";
import type { Origin } from "./results.js";
import { Scope } from "./scope.js";
import type { Standard } from "./suite.js";
import type { Toolkit } from "./toolkit.js";

const POLL_MS = { first: 50, longest: 3000 };
const OCCASIONS: Partial<Record<Scope["purpose"], string>> = { "clean-up": "clean-up after ", watch: "watch over " };

/** The parts of one live run. */
export interface Session {
  target: Target;
  standard: Standard;
  transport: Transport;
  redactor: Redactor;
  store: HarStore;
  jury: Jury;
  leftovers: Leftovers;
  money: MoneyWatch;
  closers: (() => Promise<void>)[];
  seed: number;
  now: () => Date;
  signal: AbortSignal;
  focus?: Origin;
}

export function createToolkit(session: Session): Toolkit {
  const { target, transport, redactor, leftovers, seed, now, signal, focus } = session;
  return {
    target,
    settings: target.settings,
    today: bankToday(now(), target.timeZone),
    now,
    signal,
    send: (request) => send(session, request),
    pay: (order, make) => session.money.pay(order, make),
    allows: (url) => transport.allows(url),
    poll: (probe) => poll(session, probe),
    ...caseTools({ seed, cases: target.cases, concurrency: target.concurrency, focus, signal }),
    ...fixtureTools(),
    report: (problem) => Scope.current.add(problem),
    created: (kind, remove) => leftovers.add(kind, remove),
    atEnd: (close) => session.closers.push(close),
    hide: (name, secret) => redactor.secrets.add(name, secret),
  };
}

async function send({ standard, transport, redactor, store, jury }: Session, request: HttpRequest): Promise<Exchange> {
  const scope = Scope.current;
  const { origin, purpose } = scope;
  const observe: Observer = (exchange, { error }) => {
    const { status } = exchange.response;
    const isRedirect = status >= 300 && status < 400 && "location" in exchange.response.headers;
    const isForeign = request.foreign === true || purpose === "preflight";
    redactor.secrets.learn(exchange);
    const comment = `${OCCASIONS[purpose] ?? ""}${origin.check}${origin.case ? `: ${origin.case}` : ""}`;
    exchange.entry = store.append(
      toHarEntry(exchange, redactor, { comment, _error: error, _foreign: isForeign || undefined }),
    );
    if (error === undefined && !isForeign && !isRedirect) jury.judge(exchange, () => ({ setup: scope.trail, origin }));
    scope.saw(exchange.entry);
  };
  const screen: HttpRequest["screen"] = (exchange) => {
    if (!request.foreign) identify(exchange, standard);
    return standard.isAnswer?.(exchange) ? "answer" : request.screen?.(exchange);
  };
  const turn = { rank: scope.check.rank, cleansUp: purpose === "clean-up", observe };
  const exchange = await transport.send(Object.assign({}, request, { screen }), turn);
  scope.receive(exchange, request.foreign === true);
  return exchange;
}

async function poll<T>(
  { target, transport, signal }: Session,
  probe: () => Promise<T | undefined>,
): Promise<T | undefined> {
  const deadline = performance.now() + target.waitFor * 1000;
  for (let pause = POLL_MS.first; ; pause = Math.min(pause * 2, POLL_MS.longest)) {
    const value = await probe();
    const left = deadline - performance.now();
    if (value !== undefined || left <= 0) return value;
    await sleep(Math.min(pause, left), undefined, { signal }).catch(() => {
      throw new Blocked(transport.haltedBy ?? "The run was stopped.");
    });
  }
}
