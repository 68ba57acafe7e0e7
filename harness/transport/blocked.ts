/** Something other than the requirement under test kept it from being tested. Never a failure of the target. */
export class Blocked extends Error {
  override name = "Blocked";
  /** The request is known to have changed nothing at the bank. */
  wasTurnedAway = false;

  /** @param blockedBy The id of the requirement whose failure is the cause, if there is one. */
  constructor(
    reason: string,
    readonly blockedBy?: string,
  ) {
    super(reason);
  }
}

export class BudgetSpent extends Blocked {}

/** The server took the connection and then ended it, which is how TLS refuses a client certificate. */
export class HungUp extends Blocked {}
