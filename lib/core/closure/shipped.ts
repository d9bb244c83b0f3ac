declare const revivesAs: unique symbol;

/** A value packed for an executor: plain data that survives `v8.serialize`. Two copies of one share its `id`. */
export interface Wire {
  readonly id: string;
  readonly [field: string]: unknown;
}

/**
 * Something that stays on the driver and that an executor knows by a ticket: a broadcast or an accumulator.
 * A closure that captures one ships the ticket, and the executor supplies the local stand-in.
 */
export abstract class Handle {
  /** @internal */
  abstract readonly ticket: Ticket;
}

export interface Ticket {
  readonly kind: "broadcast" | "accumulator";
  readonly id: string;
}

/** A copy of a value, taken at one moment, that an executor can turn back into a `T`. */
export class Shipped<T> {
  declare readonly [revivesAs]?: T;

  constructor(
    readonly wire: Wire,
    /** Every handle inside. Holding them here keeps them alive for as long as some lineage can run this value. */
    readonly handles: readonly Handle[],
  ) {}
}

/** Marks objects that only make sense on the driver. The property's value tells the user what to do instead. */
export const STAYS_ON_DRIVER: unique symbol = Symbol.for("lineal.staysOnDriver");
