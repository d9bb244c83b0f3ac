/** A run of joins as inputs and the tests between them, from which a plan can be built in any order. */
import { isNested, typesEqual } from "../../../columns/types.js";
import { call } from "../../../functions/calls/call.js";
import { type ColumnEstimate, columnFor, type Estimate } from "../../estimates/columns.js";
import { estimate } from "../../estimates/estimate.js";
import { estimateJoin, MOST_ROWS, withoutNullCase } from "../../estimates/joins.js";
import { type KeyPair, matchingShare } from "../../estimates/keys.js";
import { filtered } from "../../estimates/selectivity.js";
import { attributesIn, keyOf, type Resolved } from "../../logical/attributes.js";
import { argumentsOf, conjuncts, filter, join } from "../../logical/build.js";
import type { Join } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { isEquality, widthOf } from "../../logical/size.js";
import { outputOf } from "../../logical/tree.js";
import { canFail } from "../effects.js";

export interface JoinInput {
  readonly plan: AnalyzedPlan;
  /** Set for the right side of a join that is not inner. It joins in that way, and only once its columns are there. */
  readonly by?: Pick<Join<Subquery>, "type" | "condition" | "mark">;
}

/** Some inputs, already joined. */
export interface Part {
  /** Their positions in the query. */
  readonly inputs: ReadonlySet<number>;
  readonly rows: number;
  /** About how many bytes a row has. */
  readonly width: number;
  readonly sides?: readonly [Part, Part];
}

/** How two parts would join. With no `keys` it takes a nested loop, and with no `tests` either it is a cross product. */
export interface Link {
  readonly rows: number;
  readonly keys: number;
  readonly tests: number;
}

interface Edge {
  readonly test: Resolved;
  readonly inputs: readonly number[];
  /** For an equality, what each side reads and holds. */
  readonly ends?: readonly [End, End] | undefined;
}

interface End {
  readonly value: Resolved;
  readonly inputs: readonly number[];
  readonly column: ColumnEstimate;
}

/** What an input that is not inner needs on its left, and how many rows it makes of each row there. */
interface Dependency {
  readonly needs: readonly number[];
  readonly factor: number;
  readonly keys: number;
}

const holds = ({ inputs }: Part, wanted: readonly number[]): boolean => wanted.every((input) => inputs.has(input));
const firstOf = ({ inputs }: Part): number => Math.min(...inputs);

export class JoinGraph {
  readonly leaves: readonly Part[];
  readonly #owners = new Map<number, number>();
  readonly #columns: Estimate;
  readonly #dependencies = new Map<Part, Dependency>();
  readonly #edges: Edge[] = [];
  /** Values of different inputs that the query equates, directly or not, so that any two of them can be a join's key. */
  #classes: End[][] = [];
  readonly #equalities: Edge[] = [];

  constructor(
    private readonly inputs: readonly JoinInput[],
    private readonly tests: readonly Resolved[],
  ) {
    const estimates = inputs.map(({ plan }) => estimate(plan));
    inputs.forEach(({ plan, by }, i) => {
      for (const { id } of by?.mark ? [...outputOf(plan), by.mark] : outputOf(plan)) this.#owners.set(id, i);
    });
    const rows = Math.max(1, ...estimates.map((input) => input.rows));
    this.#columns = { rows, column: (id) => estimates[this.#owners.get(id)!]?.column(id) };
    this.leaves = estimates.map(({ rows }, i) => ({
      inputs: new Set([i]),
      width: widthOf(outputOf(inputs[i]!.plan)),
      rows: inputs[i]!.by?.type === "single" ? 1 : Math.max(1, rows),
    }));
    inputs.forEach(({ by }, i) => by && this.#dependencies.set(this.leaves[i]!, this.#dependencyOf(i, by)));
    for (const test of tests) {
      const ends = test.kind === "call" && isEquality(test) ? test.args.map((value) => this.#endOf(value)) : undefined;
      const edge: Edge = { test, inputs: this.#inputsOf(test), ends: ends && [ends[0]!, ends[1]!] };
      (this.#classify(edge) ? this.#equalities : this.#edges).push(edge);
    }
  }

  /** Whether the part can only be the right side of a join. */
  isDependent(part: Part): boolean {
    return this.#dependencies.has(part);
  }

  /** Nothing if they cannot be joined yet. */
  link(left: Part, right: Part): Link | undefined {
    const dependency = this.#dependencies.get(right);
    if (this.isDependent(left) || (dependency && !holds(left, dependency.needs))) return undefined;
    const { keys, others } = this.#between(left, right);
    const pairs = keys.map(({ ends }): KeyPair => [ends[0].column, ends[1].column]);
    const share = matchingShare(pairs) * (others.length === 0 ? 1 : filtered(this.#columns, others).share);
    const rows = Math.min(MOST_ROWS, Math.max(1, left.rows * (dependency?.factor ?? right.rows) * share));
    return { rows, keys: dependency?.keys ?? keys.length, tests: dependency ? 1 : keys.length + others.length };
  }

  /** The sides of an inner join, and its tests, keep the order that they had in the query. */
  planOf(part: Part): AnalyzedPlan {
    if (!part.sides) return this.inputs[firstOf(part)]!.plan;
    const by = this.isDependent(part.sides[1]) ? this.inputs[firstOf(part.sides[1])]!.by : undefined;
    const [left, right] = (by ? part.sides : part.sides.toSorted((a, b) => firstOf(a) - firstOf(b))) as [Part, Part];
    const { keys, others } = this.#between(left, right);
    const tests = [...keys.map(({ test, ends }) => test ?? this.#equate(ends, [left, right])), ...others];
    tests.sort((a, b) => this.tests.indexOf(a) - this.tests.indexOf(b));
    const sides = [this.planOf(left), this.planOf(right)] as const;
    return by
      ? filter(join(by.type, ...sides, conjuncts(by.condition), by.mark), tests)
      : join("inner", ...sides, tests);
  }

  /** The tests that become possible when two parts meet. The ends of a key are in the order of the parts. */
  #between(left: Part, right: Part): { keys: { test?: Resolved; ends: readonly [End, End] }[]; others: Resolved[] } {
    const keys: { test?: Resolved; ends: readonly [End, End] }[] = [];
    const others: Resolved[] = [];
    for (const members of this.#classes) {
      const a = members.find(({ inputs }) => holds(left, inputs));
      const b = a && members.find(({ inputs }) => holds(right, inputs));
      if (b) keys.push({ ends: [a, b] });
    }
    for (const { test, inputs, ends } of this.#edges) {
      if (!inputs.every((input) => left.inputs.has(input) || right.inputs.has(input))) continue;
      // A test on one input that is still here waits for that input's first join.
      if ([left, right].some((side) => side.sides && holds(side, inputs))) continue;
      const [a, b] = [left, right].map((side) => ends?.find((end) => holds(side, end.inputs)));
      if (a && b) keys.push({ test, ends: [a, b] });
      else others.push(test);
    }
    return { keys, others };
  }

  /** Any equality of the class will do, so it is one that the query has, if there is one between these parts. */
  #equate(ends: readonly [End, End], sides: readonly Part[]): Resolved {
    const keys = this.#classes.find((members) => members.includes(ends[0]))!.map(({ value }) => keyOf(value));
    const written = this.#equalities.find(
      (edge) =>
        keys.includes(keyOf(edge.ends![0].value)) &&
        sides.every((side) => edge.ends!.some(({ inputs }) => holds(side, inputs))),
    );
    return written?.test ?? call<Subquery>("=", [ends[0].value, ends[1].value]);
  }

  /** Puts the two ends of an equality in one class, unless that would give it two values of one input. */
  #classify({ test, ends }: Edge): boolean {
    if (!ends || !argumentsOf("=", test) || canFail(test) || ends.some(({ inputs }) => inputs.length !== 1))
      return false;
    const { type } = ends[0].value;
    if (isNested(type) || !typesEqual(type, ends[1].value.type)) return false;
    const [a, b] = ends.map((end) => {
      const key = keyOf(end.value);
      return this.#classes.find((members) => members.some(({ value }) => keyOf(value) === key)) ?? [end];
    }) as [End[], End[]];
    if (a === b) return true;
    if (a.some((one) => b.some((other) => one.inputs[0] === other.inputs[0]))) return false;
    // The member with the fewest values speaks for its part, since the others there have been cut down to those.
    const merged = [...a, ...b].sort((x, y) => x.column.present - y.column.present);
    this.#classes = [...this.#classes.filter((members) => members !== a && members !== b), merged];
    return true;
  }

  #dependencyOf(input: number, { type, condition }: NonNullable<JoinInput["by"]>): Dependency {
    const tests = conjuncts(condition);
    const read = tests.flatMap((test) => this.#inputsOf(test));
    const { rows, column } = this.#columns;
    const left: Estimate = { rows, column: (id) => (this.#owners.get(id) === input ? undefined : column(id)) };
    return {
      needs: type === "single" ? this.#usersOf(input) : read.filter((other) => other !== input),
      factor: estimateJoin(type, left, estimate(this.inputs[input]!.plan), tests).rows / rows,
      keys: tests.filter((test) => isEquality(withoutNullCase(test))).length,
    };
  }

  /** The value of a subquery is joined to the inputs that it is compared with, and otherwise last. */
  #usersOf(input: number): number[] {
    const users = this.tests.map((test) => this.#inputsOf(test)).filter((inputs) => inputs.includes(input));
    return (users.length > 0 ? users.flat() : [...this.inputs.keys()]).filter((other) => !this.inputs[other]!.by);
  }

  #endOf(value: Resolved): End {
    return { value, inputs: this.#inputsOf(value), column: columnFor(value, this.#columns) };
  }

  #inputsOf(expression: Resolved): number[] {
    return [...new Set(attributesIn(expression).map(({ id }) => this.#owners.get(id)!))];
  }
}
