/** What the layers above build their own operators from. None of it is public. */
import type { Shipped } from "../closure/shipped.js";
import { type Compute, narrow, type Node, type Read, type Shuffle, type ShuffleSlice } from "../lineage/node.js";
import type { Scope } from "../lineage/scope.js";
import { releaseShuffle } from "../scheduler/release.js";
import type { OutputIndex } from "../shuffle/output-index.js";
import type { Context } from "./context.js";
import { derive, Draft } from "./draft.js";
import { routedFormat } from "./kernels/pairs.js";
import { zipOf } from "./operators/narrow.js";
import { source, sourceShape } from "./operators/sources.js";
import { RDD } from "./rdd.js";
import { actionOf, type ActionOptions, indices, runDraft, runShuffle } from "./run.js";

/** One partition for each split. Splits must be plain data. */
export const fromSplits = <S, T>(
  context: Context,
  label: string,
  splits: readonly S[],
  read: Shipped<Read<S, T>>,
): RDD<T> => new RDD(source(context, label, splits, read));

/** As `fromSplits`, but the driver completes a split whenever a task is about to read it. */
export function fromResolvedSplits<S, R, T>(
  context: Context,
  label: string,
  splits: readonly S[],
  resolve: (split: S, scope: Scope) => Promise<R>,
  read: Shipped<Read<R, T>>,
): RDD<T> {
  return new RDD(new Draft(context, { label, parents: [], build: () => ({ ...sourceShape(splits, read), resolve }) }));
}

/** Computes each partition from the same partition of every parent. */
export const transform = <T, U>(label: string, parents: readonly RDD<T>[], compute: Shipped<Compute<T, U>>): RDD<U> =>
  new RDD(
    zipOf(
      parents.map(({ draft }) => draft),
      label,
      compute,
    ),
  );

/** Computes each partition from the same partition of `rdd`, and from the whole of `other`. */
export const transformWithWhole = <T, U>(
  label: string,
  rdd: RDD<T>,
  other: RDD<T>,
  compute: Shipped<Compute<T, U>>,
): RDD<U> =>
  new RDD(
    derive(label, [rdd.draft, other.draft], ([own, whole]) => ({
      kind: "transform",
      compute,
      partitions: own!.partitions,
      dependencies: [narrow(own!), narrow(whole!, () => indices(whole!.partitions))],
    })),
  );

/** How many partitions an RDD really has. Finding out may list files or run jobs. */
export const countPartitions = async (
  rdd: RDD<unknown>,
  options: ActionOptions & { readonly name: string },
): Promise<number> => (await rdd.draft.settled(actionOf(options.name, options))).partitions;

/**
 * An RDD that is decided at its first action, perhaps by running jobs. It has the shape of what `settle` gives, and
 * until then that of `provisional`. Neither of those should be persisted, or used for anything else.
 */
export function deferred<T>(
  label: string,
  provisional: RDD<T>,
  settle: (options: ActionOptions) => Promise<RDD<T>>,
): RDD<T> {
  return new RDD(
    new Draft(provisional.context, {
      label,
      parents: [],
      build: () => provisional.draft.node,
      settle: async (_, action) => (await settle(action)).draft.settled(action),
    }),
  );
}

export const runPartitions = <T>(
  rdd: RDD<T>,
  options: ActionOptions & { readonly name: string; readonly partitions?: readonly number[] | undefined },
): Promise<T[][]> => runDraft<T>(rdd.draft, actionOf(options.name, options), options.partitions);

/** A shuffle whose sizes can be learnt before deciding how to read it. */
export interface Exchange<V> {
  /** Runs the map stage. */
  materialize(options?: ActionOptions): Promise<OutputIndex>;
  /** Deletes its files. If it is read again after all, the map stage runs again. */
  release(): Promise<void>;
  /** One partition for each slice, by default for each bucket. Values come in the order of the map tasks. */
  read(slices?: readonly ShuffleSlice[]): RDD<V>;
}

/** `weigh` says how many records a value counts for in the metrics, and `unpack` reads a partition's values. */
export function exchange<V, U>(
  label: string,
  rdd: RDD<readonly [bucket: number, value: V]>,
  buckets: number,
  { weigh, unpack: compute }: { weigh: Shipped<(value: V) => number>; unpack: Shipped<Compute<V, U>> },
): Exchange<U> {
  const format = routedFormat(weigh);
  const whole = derive(label, [rdd.draft], ([node], shuffle) => ({
    kind: "transform",
    compute,
    partitions: buckets,
    dependencies: [{ kind: "wide", shuffle: shuffle(node!, buckets, format) }],
  }));
  const shuffleOf = ({ dependencies: [only] }: Node): Shuffle => (only as { shuffle: Shuffle }).shuffle;
  return {
    async materialize(options) {
      const action = actionOf(label, options);
      return runShuffle(rdd.context, shuffleOf(await whole.settled(action)), action);
    },
    release: () => releaseShuffle(rdd.context.scheduler, shuffleOf(whole.node)),
    read: (slices) =>
      new RDD(
        derive(label, [whole], ([node]) => ({
          kind: "transform",
          compute,
          partitions: slices?.length ?? buckets,
          dependencies: [{ kind: "wide", shuffle: shuffleOf(node!), slices }],
        })),
      ),
  };
}
