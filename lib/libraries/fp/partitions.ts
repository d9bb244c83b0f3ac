/** Operators on whole partitions, and on where they are kept. */
import type { Records } from "../../core/rdd/kernels/partitions.js";
import type { AnyRecord, PipeOptions, RDD, StorageLevel, TaskContext } from "../../index.js";
import type { Pipeline } from "./types.js";

/** Calls `f` once for each partition. It does not shuffle. */
export const mapPartitions =
  <A, B extends AnyRecord>(
    f: (items: Iterable<A>, task: TaskContext) => Records<B>,
    options?: { readonly preservesPartitioning?: boolean },
  ): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapPartitions(f, options);

/** Calls `f` once for each partition, with its number. It does not shuffle. */
export const mapPartitionsWithIndex =
  <A, B extends AnyRecord>(
    f: (index: number, items: Iterable<A>, task: TaskContext) => Records<B>,
    options?: { readonly preservesPartitioning?: boolean },
  ): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapPartitionsWithIndex(f, options);

/** Calls `f` on arrays of `size` records, one array at a time. It does not shuffle. */
export const mapBatches =
  <A, B extends AnyRecord>(size: number, f: (items: A[], task: TaskContext) => Records<B>): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapBatches(size, f);

/** Turns each partition into one array. It does not shuffle. */
export const glom = <A>(rdd: RDD<A>): RDD<A[]> => rdd.glom();

/** Merges neighbouring partitions until at most `count` are left. It shuffles only if `shuffle` is true. */
export const coalesce =
  (count: number, shuffle?: boolean) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.coalesce(count, shuffle);

/** Spreads the records evenly over `count` partitions. It shuffles. */
export const repartition =
  (count: number) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.repartition(count);

/** Marks the RDD to be kept when it is next computed, and returns it. */
export const persist =
  (level?: StorageLevel) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.persist(level);

/** The same as `persist` in memory. */
export const cache = <A>(rdd: RDD<A>): RDD<A> => rdd.cache();

/** Frees the partitions that `persist` kept, and returns the RDD. */
export const unpersist = <A>(rdd: RDD<A>): RDD<A> => rdd.unpersist();

/** Marks the RDD to be written to `checkpoint.dir` by the next action, and returns it. */
export const checkpoint = <A>(rdd: RDD<A>): RDD<A> => rdd.checkpoint();

/** As `checkpoint`, but the files are removed once no RDD needs them. */
export const localCheckpoint = <A>(rdd: RDD<A>): RDD<A> => rdd.localCheckpoint();

/** Runs a program once for each partition, with a line for each record. Not to be confused with fp-ts's own `pipe`. */
export const pipe =
  (command: readonly string[], options?: PipeOptions) =>
  (rdd: RDD<unknown>): RDD<string> =>
    rdd.pipe(command, options);

/** Pairs each record with a number that no other has. It leaves gaps, and needs no extra job. */
export const zipWithUniqueId = <A>(rdd: RDD<A>): RDD<[A, number]> => rdd.zipWithUniqueId();

/** Gives the RDD a name, which `toDebugString` shows. */
export const setName =
  (name: string) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.setName(name);
