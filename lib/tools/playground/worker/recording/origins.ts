/**
 * Which inputs made a record, for operators that handle a whole partition. Records carry no tags, which would change
 * what the program computes. So this goes by what each of Lineal's kernels is known to do.
 */
import { keysEqual } from "../../../../core/shuffle/keys.js";
import type { Origins } from "../../protocol.js";
import { isPair, type Sighting, textOf } from "./sighting.js";

/** Some records that an operator read one after another: a partition, or a bucket of one map output. */
export interface Stretch {
  readonly first: readonly Sighting[];
  readonly total: number;
}

/** One list for each of the operator's inputs. */
export type Inputs = readonly (readonly Stretch[])[];

export interface Output {
  readonly record: unknown;
  readonly seen: Sighting;
  readonly index: number;
  /** The outputs before this one. */
  readonly earlier: readonly Sighting[];
}

type Rule = (output: Output, inputs: Inputs) => Origins;

const sightingsIn = (stretches: readonly Stretch[]): Sighting[] => stretches.flatMap(({ first }) => first);
const isPartial = (inputs: Inputs): boolean => inputs.flat().some(({ first, total }) => first.length < total);
const idsOf = (sightings: readonly Sighting[]): Origins["from"] => sightings.map(({ id }) => id);

export const haveSameKey = (a: Sighting, b: Sighting): boolean =>
  !!a.pair && !!b.pair && keysEqual(a.pair.key, b.pair.key);

/** Particular records, of which some may not have been followed. */
export function exactly(...wanted: (Sighting | undefined)[]): Origins {
  const found = wanted.filter((one) => one !== undefined);
  return { from: idsOf(found), doubt: found.length < wanted.length ? "partial" : undefined };
}

function at(stretches: readonly Stretch[], index: number): Sighting | undefined {
  for (const { first, total } of stretches) {
    if (index < total) return first[index];
    index -= total;
  }
  return undefined;
}

const among = (inputs: Inputs, test: (input: Sighting) => boolean): Origins => ({
  from: idsOf(sightingsIn(inputs.flat()).filter(test)),
  doubt: isPartial(inputs) ? "partial" : undefined,
});

const twinsBefore = ({ seen, earlier }: Output): number => earlier.filter(({ text }) => text === seen.text).length;

const inOrder: Rule = ({ index }, inputs) => exactly(at(inputs.flat(), index));
const ofKey: Rule = ({ seen }, inputs) => among(inputs, (input) => haveSameKey(input, seen));
const ofAll: Rule = (_, inputs) => among(inputs, () => true);
const opaque: Rule = (output, inputs) => ({ ...ofAll(output, inputs), doubt: "opaque" });

/** A stable sort keeps equal records in their order. */
const sorted: Rule = (output, inputs) => {
  const twin = sightingsIn(inputs.flat()).filter(({ text }) => text === output.seen.text)[twinsBefore(output)];
  return { ...exactly(twin), ...(isPartial(inputs) && { doubt: "partial" }) };
};

const chosen: Rule = ({ seen }, inputs) => {
  const twins = among(inputs, ({ text }) => text === seen.text);
  return twins.from.length > 1 ? { ...twins, doubt: "opaque" } : twins;
};

const zipped: Rule = ({ index }, inputs) => exactly(...inputs.map((side) => at(side, index)));

const crossed: Rule = ({ index }, [left, right]) => {
  const width = right!.reduce((sum, { total }) => sum + total, 0);
  return exactly(at(left!, Math.floor(index / width)), at(right!, index % width));
};

/** An outer join wraps a side's value in an `Option`. Equal outputs are dealt among the equal inputs that made them. */
const joined: Rule = (output, inputs) => {
  const { record, seen } = output;
  const values = isPair(record) && isPair(record[1]) ? record[1] : [];
  const sides = inputs.map((side, i) => {
    const texts = [values[i], ...(Object(values[i])._tag === "Some" ? [Object(values[i]).value] : [])].map(textOf);
    return sightingsIn(side).filter((input) => haveSameKey(input, seen) && texts.includes(input.pair!.valueText));
  });
  const [left = [], right = []] = sides;
  // A semi-join or an anti-join passes on the left record as it is.
  if (left.length + right.length === 0) return sorted(output, inputs.slice(0, 1));
  const [turn, width] = [twinsBefore(output), Math.max(1, right.length)];
  const from = [left[Math.floor(turn / width)], right[turn % width]].filter((one) => one !== undefined);
  return { from: idsOf(from), doubt: isPartial(inputs) ? "partial" : undefined };
};

/** By the name under which a kernel or a shuffle format is exported. */
const RULES: readonly (readonly [Rule, ...string[]])[] = [
  [inOrder, "concatenating", "taking", "numbering", "dealing", "gathering", "mappingAsync"],
  [ofKey, "combiningFormat", "combiningPairs", "groupingValues", "groupingPairs"],
  [ofAll, "countingRecords", "folding", "summing", "measuring", "glomming", "bucketing", "sketching", "writingPart"],
  [chosen, "sampling", "resampling", "samplingByKey", "selecting"],
  [sorted, "sortingPairs"],
  [zipped, "zipping"],
  [crossed, "crossing"],
  [joined, "joiningPairs"],
];

/** Of any other kernel, such as that of `mapPartitions`, it is known only which records it had been given. */
export const ruleFor = (kernel: string | undefined): Rule =>
  RULES.find(([, ...names]) => names.includes(kernel ?? ""))?.[0] ?? opaque;
