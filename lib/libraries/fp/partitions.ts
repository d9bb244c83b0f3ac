/** Operators on whole partitions, and on where they are kept. */
import type { TaskContext } from "../../core/lineage/task.js";
import type { Records } from "../../core/rdd/kernels/partitions.js";
import type { AnyRecord, RDD } from "../../core/rdd/rdd.js";
import type { StorageLevel } from "../../core/storage/storage-level.js";
import type { Pipeline } from "./types.js";

export const mapPartitions =
  <A, B extends AnyRecord>(
    f: (items: Iterable<A>, task: TaskContext) => Records<B>,
    options?: { readonly preservesPartitioning?: boolean },
  ): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapPartitions(f, options);

export const mapPartitionsWithIndex =
  <A, B extends AnyRecord>(
    f: (index: number, items: Iterable<A>, task: TaskContext) => Records<B>,
    options?: { readonly preservesPartitioning?: boolean },
  ): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapPartitionsWithIndex(f, options);

export const mapBatches =
  <A, B extends AnyRecord>(size: number, f: (items: A[], task: TaskContext) => Records<B>): Pipeline<A, B> =>
  (rdd) =>
    rdd.mapBatches(size, f);

export const glom = <A>(rdd: RDD<A>): RDD<A[]> => rdd.glom();

export const coalesce =
  (count: number, shuffle?: boolean) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.coalesce(count, shuffle);

export const repartition =
  (count: number) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.repartition(count);

// These four mark the RDD that they are given, and return it.

export const persist =
  (level?: StorageLevel) =>
  <A>(rdd: RDD<A>): RDD<A> =>
    rdd.persist(level);

export const cache = <A>(rdd: RDD<A>): RDD<A> => rdd.cache();

export const unpersist = <A>(rdd: RDD<A>): RDD<A> => rdd.unpersist();

export const checkpoint = <A>(rdd: RDD<A>): RDD<A> => rdd.checkpoint();
