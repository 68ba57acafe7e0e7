import Big from "big.js";
import type { Exchange } from "../transport/exchange.js";

export interface Sum {
  /** A plain decimal that is not negative. */
  amount: string;
  currency: string;
}

/** `due` is accepted for execution, and may still be cancelled or rejected. `ended` will not be executed. */
export type Fate = "waiting" | "due" | "settled" | "ended";

/** What one answer says has become of a payment. */
export interface Sight {
  fate: Fate;
  /** In the standard's own word. */
  status: string;
  exchange: Exchange;
  /** Some banks use this status before SCA too. It stops the paying all the same, but only warns. */
  isAmbiguous?: boolean;
}

/** A request that may make a payment, valid or not. */
export interface Order {
  /** The product. Banks exempt some products from SCA and not others, so each is tried with one payment first. */
  route: string;
  /** What would move, as a lenient bank would read it. */
  sums: Sum[];
  /** A check is going to authorise it, so it counts against the cap from the start. */
  isToBeAuthorised?: boolean;
  /** Its defect is an amount too large to be written within `maxAmount`. */
  isOversized?: boolean;
}

/** How a suite follows a payment that the bank has taken. */
export interface Follower {
  /** The answer that made it. */
  created: Exchange;
  /** Reads its status, and gives that to `note`. Absent where the standard has no status to read. */
  look?: () => Promise<void>;
  /** Whether the standard lets the bank execute it unauthorised. Throws `Blocked` where that cannot be told. */
  isExempt(): Promise<boolean>;
}

/**
 * Sends the request of an order. It calls `depart` as the last thing before the request leaves, and sets the payment's
 * follower if the bank takes it.
 */
export type Sender<T> = (payment: Payment, depart: () => void) => Promise<T>;

/** One payment that may exist at the bank. */
export class Payment {
  /** Undefined until an answer shows it. */
  fate: Fate | undefined;
  follower: Follower | undefined;
  /** Set this before the customer approves, or their credentials are sent. */
  isAuthorised = false;
  /** Set this where the answer is a server error, after which the bank may have made it or not. */
  isInDoubt = false;
  /** The bank keeps its status from a TPP that has no authorisation for it, so that it waits is only presumed. */
  isPresumed = false;
  wasExecutedUnasked = false;
  readonly total: Big;

  /** @param onChange Is told of each new fate. */
  constructor(
    readonly order: Order,
    private readonly onChange: (payment: Payment, sight?: Sight) => Promise<void>,
  ) {
    this.total = order.sums.reduce((total, { amount }) => total.plus(amount), new Big(0));
  }

  get isExecuted(): boolean {
    return this.fate === "due" || this.fate === "settled";
  }

  /** Takes each status that the run reads. Answers can overtake each other, so a payment never goes back to waiting. */
  async note(sight: Sight): Promise<void> {
    const { fate } = sight;
    if (fate === this.fate || this.fate === "settled" || (fate === "waiting" && this.fate !== undefined)) return;
    this.fate = fate;
    await this.onChange(this, sight);
  }

  /** The bank has confirmed its cancellation. */
  async cancelled(): Promise<void> {
    if (this.fate === "settled") return;
    this.fate = "ended";
    await this.onChange(this);
  }
}
