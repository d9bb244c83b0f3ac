import type { Workspace } from "../storage/memory.js";
import { ExternalSorter, type KeyOrder } from "./external-sorter.js";
import { type Compare, naturalOrder, orderByComparison } from "./key-sort.js";
import { compareKeys } from "./key-order.js";
import { pairOperator, type PairOperator } from "./operator.js";

/** The pairs by key, in the order of `compareKeys` unless `compare` is given. Ties keep their order of arrival. */
export function sorting<K, V>(
  compare: Compare<K> | undefined,
  descending: boolean,
  workspace: Workspace,
): PairOperator<K, V, [K, V]> {
  const sorter = new ExternalSorter<K, V>(workspace, keyOrder(compare, descending));
  return pairOperator(
    (_side, keys, values) => sorter.addColumns(keys, values, 0),
    function* () {
      for (const [keys, values] of sorter.sorted()) yield keys.map((key, i): [K, V] => [key, values[i]!]);
    },
  );
}

function keyOrder<K>(custom: Compare<K> | undefined, descending: boolean): KeyOrder<K> {
  const ascending = custom ?? compareKeys;
  const compare: Compare<K> = descending ? (a, b) => ascending(b, a) : ascending;
  return { compare, sort: (keys) => (custom ? orderByComparison(keys, compare) : naturalOrder(keys, descending)) };
}
