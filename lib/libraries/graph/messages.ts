/** Sending messages along edges: once, as `aggregateMessages` does, and round after round, as `pregel` does. */
import type { Semigroup } from "fp-ts/lib/Semigroup.js";
import { type ActionOptions, type RDD, StorageLevel } from "../../index.js";
import type { EdgeContext, Triplet, VertexId } from "./elements.js";
import { forOwn, type Frame } from "./partitions/frame.js";
import type { Layout } from "./partitions/layout.js";
import { type Mail, mailHome, mailMirrors, type Outbox, readAtHome, readAtMirrors } from "./partitions/mail.js";
import { inRounds, type Round } from "./rounds.js";

/** A graph as the algorithms see it. Each partition has the values of its own vertices by slot, and of its edges in order. */
export interface Parts<V, E> {
  readonly frame: Frame;
  readonly values: RDD<ArrayLike<V>>;
  readonly attrs: RDD<ArrayLike<E>>;
}

/** Which edges may send in a round: those whose source, destination, either end or both ends changed, or all of them. */
export type ActiveDirection = "out" | "in" | "either" | "both" | "all";

/** The values of a partition's vertices and mirrors, and which of them changed in the last round. */
interface Known<V> extends Round {
  readonly values: ArrayLike<V>;
  readonly changed: Uint8Array;
}

const allChanged = <V>({ frame, values }: Parts<V, unknown>): RDD<Known<V>> =>
  frame.map(values, ({ ids, owned }, own) => ({
    values: own,
    changed: new Uint8Array(ids.length).fill(1, 0, owned),
    active: owned,
  }));

/** Sends the values that have changed to their mirrors, and no others. */
function mirrored<V>(frame: Frame, state: RDD<Known<V>>): RDD<Known<V>> {
  const news = frame.post(state, (layout, { values, changed }) =>
    mailMirrors(layout, { has: (slot) => changed[slot], get: (slot) => values[slot]! }),
  );
  return frame.receive(state, news, (layout, known, mail) => {
    const [values, changed] = [Array.from(known.values), known.changed.slice()];
    readAtMirrors(layout, mail, (slot, value) => ([values[slot], changed[slot]] = [value, 1]));
    return { values, changed, active: known.active };
  });
}

/** Calls `f` with each partition's triplets. */
export function overTriplets<V, E, R>(
  parts: Parts<V, E>,
  f: (triplets: Iterable<Triplet<V, E>>) => Iterable<R>,
): RDD<R> {
  return parts.frame.flatMap(mirrored(parts.frame, allChanged(parts)).zip(parts.attrs), (layout, [{ values }, attrs]) =>
    f(tripletsOf(layout, values, attrs)),
  );
}

function* tripletsOf<V, E>(
  { ids, src, dst }: Layout,
  values: ArrayLike<V>,
  attrs: ArrayLike<E>,
): Generator<Triplet<V, E>> {
  for (let edge = 0; edge < src.length; edge++) {
    const [from, to] = [src[edge]!, dst[edge]!];
    yield { src: ids[from]!, dst: ids[to]!, attr: attrs[edge]!, srcAttr: values[from]!, dstAttr: values[to]! };
  }
}

/** At most one message for each slot. A second is merged into the first. */
class Inbox<M> implements Outbox<M> {
  private readonly messages: (M | undefined)[];
  private readonly isFull: Uint8Array;

  constructor(
    slots: number,
    private readonly merge: Semigroup<M>,
  ) {
    this.messages = new Array<M | undefined>(slots).fill(undefined);
    this.isFull = new Uint8Array(slots);
  }

  add(slot: number, message: M): void {
    this.messages[slot] = this.has(slot) ? this.merge.concat(this.get(slot), message) : message;
    this.isFull[slot] = 1;
  }

  has(slot: number): boolean {
    return this.isFull[slot] === 1;
  }

  get(slot: number): M {
    return this.messages[slot] as M;
  }
}

interface Messaging<V, E, M> {
  readonly send: (edge: EdgeContext<V, E, M>) => void;
  readonly merge: Semigroup<M>;
  readonly activeDirection: ActiveDirection;
}

/** Bit `2 × source changed + destination changed` says whether such an edge sends. */
const SENDS_IF: Record<ActiveDirection, number> = {
  out: 0b1100,
  in: 0b1010,
  either: 0b1110,
  both: 0b1000,
  all: 0b1111,
};
export const ACTIVE_DIRECTIONS = Object.keys(SENDS_IF);

/** Runs `send` on a partition's active edges. Messages for one vertex are merged here, before they travel. */
export function sentFrom<V, E, M>(
  layout: Layout,
  known: Known<V>,
  attrs: ArrayLike<E>,
  how: Messaging<V, E, M>,
): Iterable<Mail<M>> {
  const [{ ids, src, dst }, { values, changed }, { send }] = [layout, known, how];
  const [outbox, sendsIf] = [new Inbox(ids.length, how.merge), SENDS_IF[how.activeDirection]];
  let [from, to] = [0, 0];
  const [sendToSrc, sendToDst] = [(message: M) => outbox.add(from, message), (message: M) => outbox.add(to, message)];
  for (let edge = 0; edge < src.length; edge++) {
    from = src[edge]!;
    to = dst[edge]!;
    if (((sendsIf >> (2 * changed[from]! + changed[to]!)) & 1) === 0) continue;
    send({
      src: ids[from]!,
      dst: ids[to]!,
      attr: attrs[edge]!,
      srcAttr: values[from]!,
      dstAttr: values[to]!,
      sendToSrc,
      sendToDst,
    });
  }
  return mailHome(layout, outbox);
}

export function inboxOf<M>(layout: Layout, mail: Iterable<Mail<M>>, merge: Semigroup<M>): Inbox<M> {
  const inbox = new Inbox(layout.owned, merge);
  readAtHome(layout, mail, (slot, message) => inbox.add(slot, message));
  return inbox;
}

const messages = <V, E, M>(
  frame: Frame,
  known: RDD<Known<V>>,
  attrs: RDD<ArrayLike<E>>,
  how: Messaging<V, E, M>,
): RDD<Mail<M>> => frame.post(known.zip(attrs), (layout, [vertices, edges]) => sentFrom(layout, vertices, edges, how));

/** The merged mail of each vertex that has some. */
export const merged = <M>({ layouts }: Frame, mail: RDD<Mail<M>>, merge: Semigroup<M>): RDD<[VertexId, M]> =>
  layouts.zipPartitions(mail, function* ([layout], parcels) {
    const inbox = inboxOf(layout!, parcels, merge);
    for (let slot = 0; slot < layout!.owned; slot++)
      if (inbox.has(slot)) yield [layout!.ids[slot]!, inbox.get(slot)] as [VertexId, M];
  });

export function aggregated<V, E, M>(
  parts: Parts<V, E>,
  send: Messaging<V, E, M>["send"],
  merge: Semigroup<M>,
): RDD<[VertexId, M]> {
  const { frame, attrs } = parts;
  return merged(
    frame,
    messages(frame, mirrored(frame, allChanged(parts)), attrs, { send, merge, activeDirection: "all" }),
    merge,
  );
}

export interface Program<V, E, M> extends Messaging<V, E, M>, ActionOptions {
  readonly update: (id: VertexId, value: V, message: M) => V;
  /** For a vertex that got no message. It keeps its value unless this is given. */
  readonly unaddressed?: (id: VertexId, value: V) => V;
  readonly rounds: number;
}

/** Gives the vertices' last values, which are cached. */
export async function supersteps<V, E, M>(parts: Parts<V, E>, program: Program<V, E, M>): Promise<RDD<ArrayLike<V>>> {
  const { frame } = parts;
  const { send, merge, activeDirection, update, unaddressed } = program;
  const attrs = parts.attrs.map((all) => all).persist(StorageLevel.MEMORY_AND_DISK); // A cache of this run's own.

  function step(state: RDD<Known<V>>): RDD<Known<V>> {
    const known = mirrored(frame, state);
    return frame.receive(
      known,
      messages(frame, known, attrs, { send, merge, activeDirection }),
      (layout, before, mail) => {
        const [inbox, values, changed] = [
          inboxOf(layout, mail, merge),
          Array.from(before.values),
          new Uint8Array(layout.ids.length),
        ];
        let active = 0;
        for (let slot = 0; slot < layout.owned; slot++) {
          const [id, value] = [layout.ids[slot]!, values[slot]!];
          const next = inbox.has(slot)
            ? update(id, value, inbox.get(slot))
            : unaddressed
              ? unaddressed(id, value)
              : value;
          if (!Object.is(next, value)) [values[slot], changed[slot], active] = [next, 1, active + 1];
        }
        return { values, changed, active };
      },
    );
  }

  const last = await inRounds(allChanged(parts), step, program.rounds, program).finally(() => attrs.unpersist());
  return frame.map(last, (layout, { values }) => forOwn(layout, (_, slot) => values[slot]!));
}
