import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import type { Monoid } from "fp-ts/lib/Monoid.js";
import { revive } from "../closure/revive.js";
import { ship } from "../closure/ship.js";
import { Handle, type Shipped, type Ticket } from "../closure/shipped.js";
import type { AccumulatorUpdate } from "../executor/protocol.js";
import { decodeFrame } from "../storage/frames.js";

/** A value that each executor receives once, however many tasks use it. Tasks must not change it. */
export interface Broadcast<T> {
  readonly value: T;
}

/** A total that tasks add to and the driver reads. Each operator counts once for each partition, whatever is rerun. */
export interface Accumulator<A> {
  /** Combines an amount into the total. Tasks and the driver may both call it. */
  add(amount: A): void;
  /** Only the driver can read it. */
  readonly value: A;
}

/** An accumulator of numbers. */
export interface Counter extends Accumulator<number> {
  /** Adds 1 by default. */
  add(amount?: number): void;
}

export class DriverBroadcast<T> extends Handle implements Broadcast<T> {
  readonly ticket: Ticket = { kind: "broadcast", id: randomUUID() };
  readonly shipped: Shipped<T | null>;
  /** The id of the RDD whose records it holds, for pictures. */
  madeFrom: number | undefined;

  /** With `sharedBytes`, the value lies in so much shared memory, and goes with each task as it is. */
  constructor(
    readonly value: T,
    readonly sharedBytes?: number,
  ) {
    super();
    this.shipped = ship(sharedBytes === undefined ? value : null, "the value given to broadcast");
  }

  [inspect.custom](): string {
    return `Broadcast[${inspect(this.value)}]`;
  }
}

export class DriverAccumulator<A> extends Handle implements Accumulator<A> {
  readonly ticket: Ticket = { kind: "accumulator", id: randomUUID() };
  readonly shipped: Shipped<Monoid<A>>;
  readonly #updates = new Map<string, AccumulatorUpdate>();
  /** What the driver itself has added. */
  readonly #own: A[] = [];

  constructor(
    monoid: Monoid<A> | Shipped<Monoid<A>>,
    private readonly observe?: (update: AccumulatorUpdate) => void,
  ) {
    super();
    this.shipped = ship(monoid, "the monoid given to accumulator");
  }

  add(amount: A = 1 as A): void {
    this.#own.push(amount);
  }

  /** Combined in the order of operators and partitions, so that it does not depend on which task finished first. */
  get value(): A {
    const monoid = reviveOnDriver(this.shipped);
    return [...this.#updates.values()]
      .sort((a, b) => compareScopes(a.scope, b.scope))
      .flatMap(({ frames }) => frames.flatMap((frame) => decodeFrame(frame) as A[]))
      .concat(this.#own)
      .reduce((total, part) => monoid.concat(total, part), monoid.empty);
  }

  /** A rerun replaces the earlier count, unless it saw less of the partition, as `take` does. */
  record(update: AccumulatorUpdate): void {
    this.observe?.(update);
    if (update.additions >= (this.#updates.get(update.scope)?.additions ?? 0)) this.#updates.set(update.scope, update);
  }

  [inspect.custom](): string {
    return `Accumulator[${inspect(this.value)}]`;
  }
}

/** A scope is a few numbers with separators between them. */
function compareScopes(a: string, b: string): number {
  const [left, right] = [a.split(/\D/), b.split(/\D/)];
  const differs = left.findIndex((part, i) => part !== right[i]);
  return differs < 0 ? left.length - right.length : Number(left[differs]) - Number(right[differs] ?? -1);
}

/** A fresh copy of a shipped value, for use on the driver itself. */
export const reviveOnDriver = <T>({ wire, handles }: Shipped<T>): T =>
  revive<T>(wire, ({ id }) => handles.find(({ ticket }) => ticket.id === id));
