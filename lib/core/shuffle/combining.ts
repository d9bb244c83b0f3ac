import { Reservation, type Workspace } from "../storage/memory.js";
import { estimateSize } from "../storage/size.js";
import { type Combiner, CombinerTable } from "./combiner-table.js";
import { type Entries, ExternalSorter, MAX_RUN_ENTRIES } from "./external-sorter.js";
import { groupTooLarge, OpenGroups } from "./key-groups.js";
import { pairOperator, type PairOperator } from "./operator.js";
import type { Chunk } from "./sorted-runs.js";

/** The sides of the sorter: a result so far, or a value still to be folded into it. */
const COMBINED = 0;
const RAW = 1;

/**
 * One result for each key: exactly the left fold of its values in order of arrival. It folds in a table until memory
 * runs out, spills that table once, and from then on only sorts the values, to fold them on during the merge. Merging
 * partial results instead would make a floating-point sum depend on when memory ran out.
 */
export function combining<K, V, C>(
  combiner: Pick<Combiner<V, C>, "create" | "add">,
  workspace: Workspace,
): PairOperator<K, V, [K, C]> {
  const reservation = new Reservation(workspace);
  const sorter = new ExternalSorter<K, V | C>(workspace);
  let table: CombinerTable<K, V, C> | undefined = new CombinerTable(combiner);

  function addColumns(_side: number, keys: readonly K[], values: readonly V[]): void {
    for (let i = 0; i < keys.length; i++) add(keys[i]!, values[i]!);
  }

  function add(key: K, value: V): void {
    if (table === undefined) return sorter.add(key, value, RAW);
    table.add(key, value);
    if (reservation.covers(table.bytes) && table.combined.length < MAX_RUN_ENTRIES) return;
    sorter.addRun(entriesOf(table), table.bytes);
    table = undefined;
    reservation.release();
  }

  function* finish(): Generator<[K, C][], void> {
    if (table === undefined) return yield* foldSorted(sorter.sorted(), combiner, workspace.limit);
    for (const [keys, results] of sorter.inOrder(entriesOf(table), table.bytes)) {
      yield keys.map((key, i): [K, C] => [key, results[i] as C]);
    }
    table = undefined;
    reservation.release();
  }

  return pairOperator(addColumns, finish);
}

function entriesOf<K, V, C>(table: CombinerTable<K, V, C>): Entries<K, C> {
  table.settle();
  const { index, combined } = table;
  return { keys: index.keys, values: combined, sides: new Uint8Array(combined.length).fill(COMBINED) };
}

/** An entry's side says whether its value is a `V` or a `C`, hence the casts. */
function* foldSorted<K, V, C>(
  chunks: Iterable<Chunk<K, V | C>>,
  combiner: Pick<Combiner<V, C>, "create" | "add">,
  limit: number,
): Generator<[K, C][], void> {
  let results: [K, C][] = [];
  const groups = new OpenGroups<K, [K, C]>((_, result) => results.push(result));
  for (const [keys, values, hashes, sides] of chunks) {
    let result: [K, C] | undefined;
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!;
      result = groups.find(key, hashes[i]!);
      if (result) result[1] = combiner.add(result[1], values[i] as V);
      else result = groups.open(key, [key, sides[i] === RAW ? combiner.create(values[i] as V) : (values[i] as C)]);
    }
    if (result && estimateSize(result[1]) > limit) throw groupTooLarge(result[0], limit);
    if (results.length > 0) yield results;
    results = [];
  }
  groups.close();
  yield results;
}
