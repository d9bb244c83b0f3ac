import { choice, columnList, sortList, wholeNumber } from "../arguments.js";
import { invalidArgument } from "../invalid-argument.js";
import type { Query } from "../query.js";

export function repartition(query: Query, given: readonly unknown[]): Query {
  if (given.length === 0) throw invalidArgument("repartition", "a number of partitions, columns or both", given);
  const counted = typeof given[0] === "number";
  const partitions = counted ? wholeNumber(given[0], "repartition", 1) : undefined;
  const keys = columnList(given.slice(counted ? 1 : 0), "repartition");
  return query.derive((child) => ({ kind: "repartition", child, partitions, keys, shuffle: true }));
}

export function repartitionByRange(query: Query, given: readonly unknown[]): Query {
  const counted = typeof given[0] === "number";
  const partitions = counted ? wholeNumber(given[0], "repartitionByRange", 1) : undefined;
  const ranges = sortList(given.slice(counted ? 1 : 0), "repartitionByRange");
  if (ranges.length === 0) throw invalidArgument("repartitionByRange", "at least one column", given);
  const keys = ranges.map(({ value }) => value);
  return query.derive((child) => ({ kind: "repartition", child, partitions, keys, ranges, shuffle: true }));
}

export function coalesce(query: Query, count: unknown): Query {
  const partitions = wholeNumber(count, "coalesce", 1);
  return query.derive((child) => ({ kind: "repartition", child, partitions, keys: [], shuffle: false }));
}

export function hint(query: Query, strategy: unknown): Query {
  const name = choice(
    strategy,
    { broadcast: "broadcast", shuffle_hash: "shuffle_hash", merge: "merge" },
    "a join hint",
  );
  return query.derive((child) => ({ kind: "hint", child, name, args: [] }));
}
