import type { Follower, Payment } from "../../../../harness/money/payment.js";
import { isTaken } from "../../../../harness/runner/answers.js";
import { Scope } from "../../../../harness/runner/scope.js";
import type { Toolkit } from "../../../../harness/runner/toolkit.js";
import { type Exchange, isSuccess } from "../../../../harness/transport/exchange.js";
import type { HttpRequest } from "../../../../harness/transport/request.js";
import type { FollowUps } from "./follow-ups.js";
import { statusIn } from "./statuses.js";

/** Follows one payment with the calls that the file gives for it. */
export class Tracker implements Follower {
  /** The word with which the server has turned it down. */
  rejectedAs: string | undefined;
  #removed: (() => void) | undefined;

  constructor(
    private readonly toolkit: Pick<Toolkit, "send" | "created">,
    readonly payment: Payment,
    readonly created: Exchange,
    private readonly followUps: FollowUps,
  ) {}

  async begin(kind: string): Promise<void> {
    const { payment, created } = this;
    const { removal } = this.followUps;
    payment.follower = this;
    if (removal || created.response.status === 201)
      this.#removed = this.toolkit.created(kind, removal && (async () => isSuccess(await this.cancel(removal()))));
    // A payment may wait in this answer and be executed a moment later, so such a word needs a look.
    const status = statusIn(created);
    if (status?.fate !== "waiting" && status?.meaning !== "success") await this.note(created);
  }

  /** A file states no duty to ask the customer. */
  isExempt(): Promise<boolean> {
    return Promise.resolve(true);
  }

  async look(): Promise<void> {
    const answers = await this.#read();
    if (!answers) return;
    // Where no read is meant to show us more, the answer that made it has to do. `pending` says too little for that.
    const isBroken = (answer: Exchange): boolean => !isTaken(answer) && ![401, 403].includes(answer.response.status);
    if (!answers.some(isBroken) && statusIn(this.created)?.meaning !== "pending") await this.note(this.created);
  }

  /** After a write to it. An approval that nothing contradicts has set it off. */
  async lookAfter(write: Exchange): Promise<void> {
    const isInAnswer = await this.note(write);
    const isRead = await Scope.current.beside("watch").quietly(async () => !(await this.#read()));
    if (this.payment.isAuthorised && !isInAnswer && !isRead)
      await this.payment.note({ fate: "due", status: "approved", exchange: write });
  }

  /** Takes the status in an answer, and says whether there was one. */
  async note(exchange: Exchange): Promise<boolean> {
    const status = statusIn(exchange);
    if (!status) return false;
    if (status.meaning === "rejected") this.rejectedAs = status.word;
    await this.payment.note({ fate: status.fate, status: status.word, exchange });
    return true;
  }

  async cancel(request: HttpRequest): Promise<Exchange> {
    const exchange = await this.toolkit.send(request);
    if (!isSuccess(exchange)) return exchange;
    this.#removed?.();
    // With 202 the cancellation is only asked for. A status here may be that of the cancellation itself.
    if (exchange.response.status !== 202) await this.payment.cancelled();
    return exchange;
  }

  async removeNow(): Promise<void> {
    const { removal } = this.followUps;
    if (removal) await Scope.current.beside("clean-up").quietly(() => this.cancel(removal()));
  }

  /** Reads until an answer shows a status. If none does, gives the answers. */
  async #read(): Promise<Exchange[] | undefined> {
    const answers: Exchange[] = [];
    for (const read of this.followUps.reads) {
      const answer = await this.toolkit.send(read());
      if (await this.note(answer)) return undefined;
      answers.push(answer);
    }
    return answers;
  }
}
