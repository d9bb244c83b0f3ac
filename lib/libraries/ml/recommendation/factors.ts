/** What ALS learns about one side, the users or the items: a short vector for each id. */
import { badValue, missingValue, type Place } from "../base/vector.js";
import { described } from "../../arguments.js";

/** What names a user or an item. */
export type Id = string | number | bigint | boolean;

/** This is its stored form. */
export interface Factors {
  readonly ids: readonly Id[];
  /** The type of the ids, as DDL. */
  readonly type: string;
  readonly rank: number;
  /** `rank` numbers for each id. */
  readonly values: Float32Array;
}

export function idOf(value: unknown, place: Place): Id {
  if (value === null || value === undefined || Number.isNaN(value))
    throw missingValue(place, value, "Drop such rows with na.drop().");
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return value as Id;
  throw badValue("DATATYPE_MISMATCH", place, described(value), "It needs a number or text there.");
}

/** 7 and 7n are the same id. */
export const keyOf = (id: Id): Id => (typeof id === "bigint" && Number.isSafeInteger(Number(id)) ? Number(id) : id);

const places = new WeakMap<readonly Id[], Map<Id, number>>();

/** Where an id is in the list, if it is. The first call for a list indexes it. */
export function placeOf(ids: readonly Id[], id: Id): number | undefined {
  if (!places.has(ids)) places.set(ids, new Map(ids.map((one, at) => [keyOf(one), at])));
  return places.get(ids)!.get(keyOf(id));
}

/** The same for a value of a row. Text in place of a number would make every id look new, so that is refused. */
export function lookUp({ ids }: Factors, value: unknown, place: Place): number | undefined {
  const id = idOf(value, place);
  if ((typeof id === "string") === (typeof ids[0] === "string")) return placeOf(ids, id);
  throw badValue(
    "DATATYPE_MISMATCH",
    place,
    described(id),
    `It learned ids such as ${described(ids[0])}. Cast it first.`,
  );
}

export function rating({ rank, values }: Factors, at: number, others: Factors, other: number): number {
  let sum = 0;
  for (let i = 0; i < rank; i++) sum += values[at * rank + i]! * others.values[other * rank + i]!;
  return sum;
}

/** The `count` others with the highest ratings, best first. */
export function favourites(own: Factors, at: number, others: Factors, count: number): [id: Id, rating: number][] {
  const best = (some: [Id, number][]): [Id, number][] => some.sort((a, b) => b[1] - a[1]).slice(0, count);
  let leaders: [Id, number][] = [];
  let least = -Infinity;
  for (let other = 0; other < others.ids.length; other++) {
    const score = rating(own, at, others, other);
    if (score <= least || leaders.push([others.ids[other]!, score]) < 2 * count) continue;
    leaders = best(leaders);
    least = leaders.at(-1)![1];
  }
  return best(leaders);
}
