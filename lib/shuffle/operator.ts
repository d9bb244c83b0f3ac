/**
 * Consumes pairs, from a shuffle or from a parent that is partitioned already, and then gives its results. Neither
 * the results nor their order depend on how much memory it had.
 */
export interface PairOperator<K, V, R> {
  /** `side` numbers the operator's inputs from 0. */
  add(side: number, pairs: readonly (readonly [K, V])[]): void;
  /** Like `add`, for pairs that have not been allocated. */
  addColumns(side: number, keys: readonly K[], values: readonly V[]): void;
  /** Batches of results, to be read once. */
  finish(): Iterable<R[]>;
}

/** An operator made from its step for one pair. */
export function pairOperator<K, V, R>(
  add: (key: K, value: V, side: number) => void,
  finish: () => Iterable<R[]>,
): PairOperator<K, V, R> {
  return {
    add(side, pairs) {
      for (let i = 0; i < pairs.length; i++) add(pairs[i]![0], pairs[i]![1], side);
    },
    addColumns(side, keys, values) {
      for (let i = 0; i < keys.length; i++) add(keys[i]!, values[i]!, side);
    },
    finish,
  };
}
