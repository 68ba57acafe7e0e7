import { randomInt } from "node:crypto";
import Big from "big.js";
import { wordsOf } from "../../../../generators/banking-fields.js";
import { CAPITALS, DIGITS } from "../../../../generators/characters.js";
import { pointerKeys, valueAt } from "../../../../harness/input/json.js";
import type { Blueprint } from "../blueprint.js";
import { changed, type Draft, leavesOf, nameAt } from "../draft.js";
import { type Feeds, isOwnReference } from "../feeds.js";
import { amountsIn } from "./amounts.js";
import { contentsOf } from "./roles.js";

const FREE_TEXT = /^((client|external|payment) )?reference$|\b(unstructured|description|idempotency key)$/;
const NAME = /\bname$/;
const ALPHABETS = [DIGITS, CAPITALS, CAPITALS.toLowerCase()];
const FRESH_CHARACTERS = 8;
const MOST_STEPS = 5000;

/** Text of the same length and the same kinds of character, so that it still tests what it was made for. */
function reworded(text: string): string {
  const end = text.slice(-FRESH_CHARACTERS).replace(/[a-z\d]/gi, (char) => {
    const alphabet = ALPHABETS.find((one) => one.includes(char)) ?? char;
    return alphabet.charAt(randomInt(alphabet.length));
  });
  return text.slice(0, -FRESH_CHARACTERS) + end;
}

/** The amount itself, then those above it in steps of its last digit, and on from the smallest. */
function* amountsFrom(amount: string, max: string): Generator<string> {
  const decimals = amount.split(".")[1]?.length ?? 0;
  const step = new Big(`1e-${decimals}`);
  let next = new Big(amount);
  for (let steps = 0; steps < MOST_STEPS && next.lte(max); steps += 1) {
    yield next.toFixed(decimals);
    next = next.plus(step).gt(max) ? step : next.plus(step);
    if (next.eq(amount)) return;
  }
}

/** Makes each payment differ from those before it, so that no refusal comes from a server's guard against duplicates. */
export class DistinctPayments {
  readonly #amounts = new Map<Blueprint, Set<string>>();

  constructor(
    private readonly feeds: Feeds,
    private readonly maxAmount: string,
  ) {}

  of(blueprint: Blueprint, valid: Draft): Draft {
    const feeds = this.feeds.of(blueprint);
    // It has to repeat the consent or quote that it follows, and that is new for each payment.
    if (feeds.some(({ source }) => source && contentsOf(source.operation).hasAmount)) return valid;
    const isFree = (pointer: string): boolean => {
      const [place, ...path] = pointerKeys(pointer);
      const isFed = feeds.some((feed) => feed.pointer === pointer);
      const parameter = blueprint.parameters.find((one) => one.in === place && one.name === path[0]);
      return !isFed && (parameter ? blueprint.pins.parameter(parameter) === undefined : !blueprint.pins.fixes(path));
    };
    const repriced = this.#withNewAmount(blueprint, valid, isFree);
    const isOwnText = (pointer: string): boolean => {
      const name = nameAt(pointer.replace(/\/\d+$/, ""));
      // A structured reference may have check digits.
      if (/(?<!un)structured/i.test(pointer)) return false;
      return isOwnReference(name) || FREE_TEXT.test(wordsOf(name)) || (!repriced && NAME.test(wordsOf(name)));
    };
    return leavesOf(valid.body, "/body")
      .filter((pointer) => isOwnText(pointer) && isFree(pointer))
      .reduce((draft, pointer) => {
        const text = valueAt(draft, pointer);
        const fresh = typeof text === "string" && changed(draft, [{ pointer, value: reworded(text) }]);
        return fresh && blueprint.isValid(fresh) ? fresh : draft;
      }, repriced ?? valid);
  }

  /** Undefined where no amount is left that the operation has not been sent. */
  #withNewAmount(blueprint: Blueprint, valid: Draft, isFree: (pointer: string) => boolean): Draft | undefined {
    const [first] = amountsIn(valid);
    const value = first && valueAt(valid, first.pointer);
    if (!first || value === undefined || !isFree(first.pointer)) return undefined;
    const used = this.#amounts.get(blueprint) ?? new Set();
    this.#amounts.set(blueprint, used);
    for (const amount of amountsFrom(first.amount, this.maxAmount)) {
      if (used.has(amount)) continue;
      used.add(amount);
      const draft = changed(valid, [{ ...first, value: typeof value === "string" ? amount : Number(amount) }]);
      if (blueprint.isValid(draft)) return draft;
    }
    return undefined;
  }
}
