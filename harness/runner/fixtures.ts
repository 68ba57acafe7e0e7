import { Blocked } from "../transport/blocked.js";
import { fail, problemOf } from "./expect.js";
import { Scope } from "./scope.js";
import type { Toolkit } from "./toolkit.js";

export function fixtureTools(): Pick<Toolkit, "once" | "setup" | "aside" | "afterwards"> {
  const made = new Map<string, { scope: Scope; result: Promise<unknown> }>();

  return {
    async once<T>(key: string, make: () => Promise<T>) {
      const asker = Scope.current;
      let fixture = made.get(key);
      if (!fixture) {
        // Many wait for it, so it goes before everything else.
        const scope = new Scope({ ...asker.check, rank: -1 }, asker.origin, key);
        scope.purpose = asker.purpose;
        made.set(key, (fixture = { scope, result: scope.enter(make) }));
      }
      const { scope, result } = fixture;
      try {
        return (await result) as T;
      } catch (error) {
        const problem = problemOf(error);
        if (problem) fail({ exchange: scope.last, ...problem });
        throw error;
      } finally {
        asker.inherit(scope);
      }
    },

    afterwards(key, step) {
      Scope.current.check.lastSteps.set(key, step);
    },

    async aside(step) {
      await Scope.current.beside("watch").quietly(step);
    },

    async setup(blockedBy, step) {
      try {
        return await step();
      } catch (error) {
        const problem = problemOf(error);
        if (!problem) throw error;
        const { message, actual, exchange = Scope.current.last } = problem;
        const where = exchange?.match ? ` at ${exchange.match.operation.id}` : "";
        const seen = actual && actual.length < 60 && !problem.pointer ? ` (${actual})` : "";
        throw new Blocked(`A set-up step failed${where}: ${message}${seen}. See ${blockedBy}.`, blockedBy);
      }
    },
  };
}
