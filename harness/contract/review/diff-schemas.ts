import { partsOf } from "../subschemas.js";
import type { Contract, Direction, Schema } from "../types.js";
import { valueChanges, type Change } from "./diff-values.js";
import { placesOf } from "./places.js";
import { listed, shapesOf, type Shape } from "./shape.js";

/** One value as the two contracts describe it. Pairs form a graph, which has cycles where the schemas do. */
interface Pair {
  sent: Schema[];
  received: Schema[];
  subject: string;
  changes?: Change[];
  children: Pair[];
}

/** Compares schemas for one direction. Each pair is compared once, however many operations share it. */
export class SchemaDiff {
  private readonly pairs = new Map<string, Pair>();
  private readonly ids = new Map<Schema, number>();
  private readonly sender: Contract;
  private readonly receiver: Contract;
  private readonly names: Map<Schema, string>;
  private readonly places: Map<Schema, string>;

  constructor(
    before: Contract,
    after: Contract,
    private readonly direction: Direction,
  ) {
    [this.sender, this.receiver] = direction === "request" ? [before, after] : [after, before];
    this.names = new Map([...before.schemas, ...after.schemas].map(([name, schema]) => [schema, name]));
    this.places = new Map([before, after].flatMap((contract) => [...placesOf({ ...contract, operations: [] })]));
  }

  /** Each change at or below a value, as a sentence. */
  changes(before: Schema, after: Schema, subject: string): Change[] {
    const [sent, received] = this.direction === "request" ? [before, after] : [after, before];
    const reached = new Set([this.pair([sent], [received], subject)]);
    const changes: Change[] = [];
    for (const pair of reached) {
      changes.push(...this.compare(pair));
      for (const child of pair.children) reached.add(child);
    }
    return changes;
  }

  private pair(sent: Schema[], received: Schema[], subject: string): Pair {
    const key = [sent, received].map((schemas) => schemas.map((schema) => this.idOf(schema)).join()).join(" ");
    let pair = this.pairs.get(key);
    if (!pair) {
      // A schema lends its name only if both files use it here; otherwise it is the member that changed.
      const [place, other] = [sent, received].map(([schema = {}]) => this.places.get(schema));
      this.pairs.set(
        key,
        (pair = { sent, received, subject: place !== undefined && place === other ? place : subject, children: [] }),
      );
    }
    return pair;
  }

  private idOf(schema: Schema): number {
    if (!this.ids.has(schema)) this.ids.set(schema, this.ids.size);
    return this.ids.get(schema) ?? 0;
  }

  private compare(pair: Pair): Change[] {
    if (pair.changes) return pair.changes;
    const receivers = shapesOf(pair.received);
    const senders = shapesOf(pair.sent).flatMap((shape) => (receivers.length > 1 ? oneForEachType(shape) : [shape]));
    return (pair.changes = senders.flatMap((sender, index) => {
      const subject = (senders.length > 1 && this.nameOf(sender)) || pair.subject;
      if (sender.codes) return this.refusedCodes(sender, pair.received, subject);
      const { changes, children } = this.compareShapes(sender, this.counterpart(sender, receivers, index), subject);
      for (const child of children) pair.children.push(this.pair(...child));
      return changes;
    }));
  }

  /** The receiving alternative that suits a sent one best: its namesake, else the one that differs least. */
  private counterpart(sender: Shape, receivers: Shape[], index: number): Shape {
    const name = this.nameOf(sender);
    const namesakes = receivers.filter((receiver) => name !== undefined && this.nameOf(receiver) === name);
    const candidates = namesakes.length > 0 ? namesakes : [...receivers.slice(index), ...receivers.slice(0, index)];
    let best = { shape: candidates[0] as Shape, distance: Infinity };
    for (const shape of candidates.length > 1 ? candidates : []) {
      const distance = this.distance(sender, shape, 3);
      if (distance < best.distance) best = { shape, distance };
      if (distance === 0) break;
    }
    return best.shape;
  }

  private distance(sender: Shape, receiver: Shape, depth: number): number {
    if (sender.codes) return this.refusedCodes(sender, receiver.parts, "").length * 10;
    const { changes, children } = this.compareShapes(sender, receiver, "");
    let distance = changes.reduce((sum, { rule, breaks }) => sum + (rule === "type" ? 100 : breaks ? 10 : 1), 0);
    for (const [sent, received] of depth > 0 ? children : []) {
      const [senders, receivers] = [shapesOf(sent), shapesOf(received)];
      if (senders.length === 1 && receivers.length === 1)
        distance += this.distance(senders[0] as Shape, receivers[0] as Shape, depth - 1) / 2;
    }
    return distance;
  }

  private nameOf({ parts }: Shape): string | undefined {
    return parts
      .filter((part) => !part.oneOf && !part.anyOf)
      .map((part) => this.names.get(part))
      .find(Boolean);
  }

  private refusedCodes({ codes = [], parts }: Shape, received: Schema[], subject: string): Change[] {
    const fits = (contract: Contract, schemas: Schema[], code: unknown): boolean =>
      schemas.every((schema) => contract.validate(schema, code).length === 0);
    const refused = codes.filter((code) => !fits(this.receiver, received, code) && fits(this.sender, parts, code));
    const verb = this.direction === "request" ? "no longer accepts" : "may now be";
    return refused.length === 0
      ? []
      : [{ breaks: true, rule: "code list", text: `${subject} ${verb} ${listed(refused)}` }];
  }

  private compareShapes(
    sender: Shape,
    receiver: Shape,
    subject: string,
  ): { changes: Change[]; children: Parameters<SchemaDiff["pair"]>[] } {
    const isRequest = this.direction === "request";
    const changes = valueChanges(sender, receiver, this.direction).map((change) => ({
      ...change,
      text: `${subject} ${change.text}`,
    }));
    const children: Parameters<SchemaDiff["pair"]>[] = [];
    if (changes[0]?.rule === "type" && !sender.types?.some((type) => receiver.types?.includes(type)))
      return { changes, children };
    const member = (name: string, text: string, breaks = true): number =>
      changes.push({ breaks, rule: "member", text: `${subject}.${name} ${text}` });

    for (const name of receiver.required) {
      if (!this.travels(receiver, name) || (sender.required.has(name) && this.travels(sender, name))) continue;
      member(
        name,
        isRequest ? "is now mandatory" : sender.members.has(name) ? "is no longer mandatory" : "was removed",
      );
    }
    for (const [name, sent] of sender.members) {
      const received = receiver.members.get(name) ?? (receiver.others.length > 0 ? receiver.others : undefined);
      if (!this.travels(sender, name)) continue;
      if (received) children.push([sent, received, `${subject}.${name}`]);
      else if (isRequest) member(name, receiver.isClosed ? "is no longer accepted" : "was removed", receiver.isClosed);
      else if (receiver.isClosed) member(name, "is new, in an object that was closed", false);
    }
    for (const name of isRequest ? [] : receiver.members.keys()) {
      if (!sender.members.has(name) && !receiver.required.has(name) && this.travels(receiver, name))
        member(name, "was removed; it was optional", false);
    }
    if (isRequest && receiver.isClosed && !sender.isClosed) {
      changes.push({
        breaks: true,
        rule: "member",
        text: `${subject} no longer accepts members that it does not name`,
      });
    }
    if (receiver.items.length > 0) children.push([sender.items, receiver.items, `${subject}[]`]);
    if (receiver.others.length > 0 && sender.others.length > 0)
      children.push([sender.others, receiver.others, `${subject}.*`]);
    return { changes, children };
  }

  private travels({ members }: Shape, name: string): boolean {
    const flag = this.direction === "request" ? "readOnly" : "writeOnly";
    return !members.get(name)?.some((schema) => partsOf(schema).some((part) => part[flag] === true));
  }
}

/** `[string, "null"]` may be received by two alternatives. */
function oneForEachType(shape: Shape): Shape[] {
  return shape.types && shape.types.length > 1 && !shape.codes
    ? shape.types.map((type) => ({ ...shape, types: [type] }))
    : [shape];
}
