import type { Workspace } from "../storage/memory.js";
import { estimateSize } from "../storage/size.js";
import { ExternalSorter } from "./external-sorter.js";
import { groupTooLarge, OpenGroups } from "./key-groups.js";
import { pairOperator, type PairOperator } from "./operator.js";

/** A little under the length at which V8 can no longer grow an array. */
const MAX_GROUP = 100_000_000;

/** For each key, an array for each side of its values, in order of arrival. Each group must fit in memory. */
export function grouping<K, V>(sideCount: number, workspace: Workspace): PairOperator<K, V, [K, V[][]]> {
  const sorter = new ExternalSorter<K, V>(workspace);

  function* finish(): Generator<[K, V[][]][], void> {
    let results: [K, V[][]][] = [];
    const groups = new OpenGroups<K, V[][]>((key, group) => results.push([key, group]));
    for (const [keys, values, hashes, sides] of sorter.sorted()) {
      let group: V[][] | undefined;
      for (let i = 0; i < keys.length; i++) {
        group = groups.find(keys[i]!, hashes[i]!) ?? groups.open(keys[i]!, emptyGroup(sideCount));
        const side = sides[i]!;
        // A first push would reserve room for 17 values, and most groups are smaller.
        if (group[side]!.length === 0) group[side] = [values[i]!];
        else group[side]!.push(values[i]!);
      }
      // Only a group that spans chunks can be large, and that one is open now.
      if (estimateSize(group) > workspace.limit || group!.some((list) => list.length > MAX_GROUP)) {
        throw groupTooLarge(keys.at(-1), workspace.limit);
      }
      if (results.length > 0) yield results;
      results = [];
    }
    groups.close();
    if (results.length > 0) yield results;
  }

  return pairOperator((side, keys, values) => sorter.addColumns(keys, values, side), finish);
}

function emptyGroup<V>(sideCount: number): V[][] {
  return sideCount === 1 ? [[]] : sideCount === 2 ? [[], []] : Array.from({ length: sideCount }, () => []);
}
