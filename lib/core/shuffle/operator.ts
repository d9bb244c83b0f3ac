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

/** An operator made from its way of adding columns. */
export function pairOperator<K, V, R>(
  addColumns: PairOperator<K, V, R>["addColumns"],
  finish: () => Iterable<R[]>,
): PairOperator<K, V, R> {
  return {
    add: (side, pairs) =>
      addColumns(
        side,
        pairs.map((pair) => pair.at(0) as K),
        pairs.map((pair) => pair.at(1) as V),
      ),
    addColumns,
    finish,
  };
}
