import { attributesIn, keyOf, type Resolved } from "../logical/attributes.js";
import { join } from "../logical/build.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { estimateMostRows, estimateRows, isEquality, selectivity } from "../logical/size.js";
import { outputOf } from "../logical/tree.js";

/** Stands for a table of unknown size, so that estimates stay comparable. */
const MANY_ROWS = 1e9;

/** Some inputs, already joined. */
interface Part {
  readonly plan: AnalyzedPlan;
  readonly rows: number;
  /** The position of its first input in the query. */
  readonly position: number;
}

interface Edge {
  readonly test: Resolved;
  /** The positions of the inputs that it reads. */
  readonly inputs: readonly number[];
  readonly equality?: Equality | undefined;
}

interface Equality {
  /** For each side, the inputs that it reads. */
  readonly sides: readonly (readonly number[])[];
  /** Shared by all the expressions that the query equates, directly or not. */
  readonly keyClass: KeyClass;
  /** The rows of the smaller of the two tables. */
  readonly smallerTable: number;
}

/** Keys are taken to refer to the smallest table that has them, so its size is their number of distinct values. */
interface KeyClass {
  values: number;
  mergedInto?: KeyClass;
}

const rootOf = (keyClass: KeyClass): KeyClass => (keyClass.mergedInto ? rootOf(keyClass.mergedInto) : keyClass);

/** Joins, again and again, the two parts that an equality connects and whose result looks smallest. */
export function joinGreedily(inputs: readonly AnalyzedPlan[], tests: readonly Resolved[]): AnalyzedPlan {
  let partOf: Part[] = inputs.map((plan, position) => ({ plan, position, rows: bounded(estimateRows(plan)) }));
  let edges = edgesOf(inputs, tests);
  for (let remaining = inputs.length; remaining > 1; remaining--) {
    const { left, right, rows } = bestPair(partOf, edges);
    const ready = edges.filter((edge) => edge.inputs.every((i) => partOf[i] === left || partOf[i] === right));
    const plan = join(
      "inner",
      left.plan,
      right.plan,
      ready.map(({ test }) => test),
    );
    const merged = { plan, rows, position: left.position };
    partOf = partOf.map((part) => (part === left || part === right ? merged : part));
    edges = edges.filter((edge) => !ready.includes(edge));
  }
  return partOf[0]!.plan;
}

const bounded = (rows: number): number => (Number.isFinite(rows) ? Math.max(1, rows) : MANY_ROWS);

function edgesOf(inputs: readonly AnalyzedPlan[], tests: readonly Resolved[]): Edge[] {
  const owners = new Map(inputs.flatMap((input, i) => outputOf(input).map(({ id }) => [id, i] as const)));
  const inputsOf = (expression: Resolved): number[] => [
    ...new Set(attributesIn(expression).map(({ id }) => owners.get(id)!)),
  ];
  const tableRows = (side: Resolved): number =>
    Math.max(...inputsOf(side).map((i) => bounded(estimateMostRows(inputs[i]!))));
  const classes = new Map<string, KeyClass>();
  const classOf = (side: Resolved): KeyClass => {
    if (!classes.has(keyOf(side))) classes.set(keyOf(side), { values: tableRows(side) });
    return rootOf(classes.get(keyOf(side))!);
  };
  return tests.map((test) => {
    if (test.kind !== "call" || !isEquality(test)) return { test, inputs: inputsOf(test) };
    const [keyClass, other] = test.args.map(classOf) as [KeyClass, KeyClass];
    if (other !== keyClass) other.mergedInto = keyClass;
    keyClass.values = Math.min(keyClass.values, other.values);
    const smallerTable = Math.min(...test.args.map(tableRows));
    return { test, inputs: inputsOf(test), equality: { sides: test.args.map(inputsOf), keyClass, smallerTable } };
  });
}

interface Pair {
  readonly left: Part;
  readonly right: Part;
  readonly rows: number;
  readonly hashable: boolean;
}

function bestPair(partOf: readonly Part[], edges: readonly Edge[]): Pair {
  const partsOf = (inputs: readonly number[]): Part[] => [...new Set(inputs.map((i) => partOf[i]!))];
  const connecting = new Map<string, Edge[]>();
  for (const edge of edges) {
    const ends = String(
      partsOf(edge.inputs)
        .map(({ position }) => position)
        .sort(),
    );
    connecting.set(ends, [...(connecting.get(ends) ?? []), edge]);
  }
  const pairs = [...connecting.values()].flatMap((group) => {
    const parts = partsOf(group[0]!.inputs);
    const isKey = ({ equality }: Edge): boolean => equality?.sides.every((side) => partsOf(side).length === 1) ?? false;
    return parts.length === 2
      ? pairOf(
          parts,
          group.filter(isKey),
          group.filter((edge) => !isKey(edge)),
        )
      : [];
  });
  // With nothing to connect them, the two smallest parts make the least bad cross product.
  if (pairs.length === 0) return pairOf([...new Set(partOf)].sort((a, b) => a.rows - b.rows).slice(0, 2), [], []);
  return pairs.sort((a, b) => Number(b.hashable) - Number(a.hashable) || a.rows - b.rows)[0]!;
}

function pairOf(parts: readonly Part[], keys: readonly Edge[], others: readonly Edge[]): Pair {
  const [left, right] = parts.toSorted((a, b) => a.position - b.position) as [Part, Part];
  const equalities = keys.map(({ equality }) => equality!);
  const classes = new Set(equalities.map(({ keyClass }) => rootOf(keyClass)));
  // The columns of a composite key are not independent: together they have no more values than their table has rows.
  const mostValues = Math.max(1, ...equalities.map(({ smallerTable }) => smallerTable));
  const values = Math.min(
    mostValues,
    [...classes].reduce((product, keyClass) => product * keyClass.values, 1),
  );
  const kept = others.reduce((share, { test }) => share * selectivity(test), 1);
  return { left, right, rows: bounded(((left.rows * right.rows) / values) * kept), hashable: keys.length > 0 };
}
