/** How many rows a test keeps, and what is then known of the column that it reads. */
import type { Call } from "../../expressions/expression.js";
import { attributesIn, type Resolved } from "../logical/attributes.js";
import { conjuncts, disjuncts } from "../logical/build.js";
import type { Subquery } from "../logical/relation.js";
import {
  atMost,
  type ColumnEstimate,
  columnFor,
  type Estimate,
  isDiscrete,
  lazily,
  onScale,
  within,
} from "./columns.js";
import { keySpace } from "./keys.js";

/** Rules of thumb, for the tests that statistics say nothing about. */
const SHARES = { equality: 0.1, range: 0.35, other: 0.5, least: 1e-12 };

const MIRRORED: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

interface Outcome {
  readonly share: number;
  /** The value that is tested, and its estimate among the rows that pass. */
  readonly narrowed?: readonly [Resolved, ColumnEstimate];
}

/** The rows that pass all of some tests. Each sees what the earlier ones left, so two bounds make one range. */
export function filtered(input: Estimate, tests: readonly Resolved[]): Estimate & { readonly share: number } {
  const narrowed = new Map<number, ColumnEstimate>();
  const current: Estimate = { rows: input.rows, column: (id) => narrowed.get(id) ?? input.column(id) };
  let share = 1;
  for (const test of tests) {
    const outcome = outcomeOf(test, current);
    share = Math.max(SHARES.least, share * Math.min(1, outcome.share));
    const [value, column] = outcome.narrowed ?? [];
    const subject = value?.kind === "cast" ? value.child : value;
    if (subject?.kind === "attribute") narrowed.set(subject.id, column!);
  }
  const rows = Math.min(input.rows, Math.max(1, input.rows * share));
  const columnOf = (id: number): ColumnEstimate | undefined => {
    const column = current.column(id);
    return column && within(column, rows);
  };
  return { ...lazily(rows, columnOf), share };
}

const shareOf = (test: Resolved, input: Estimate): number => filtered(input, conjuncts(test)).share;

function outcomeOf(test: Resolved, input: Estimate): Outcome {
  if (test.kind === "literal") return { share: Number(test.value === true) };
  if (test.kind !== "call") return { share: SHARES.other };
  const subject = test.args[0]!;
  switch (test.name) {
    case "or": {
      const share = disjuncts<Subquery>(test).reduce((sum, branch) => sum + shareOf(branch, input), 0);
      // What it implies for each of several tables has been applied to them already, and must not count twice.
      const tables = new Set(attributesIn(test).map(({ id }) => input.column(id)?.table));
      return { share: tables.size > 1 ? Math.max(share, SHARES.range) : share };
    }
    case "not":
      return { share: Math.max(SHARES.equality, 1 - shareOf(subject, input)) };
    case "!=":
      return { share: Math.max(SHARES.equality, 1 - equality(test, input).share) };
    case "=":
    case "<=>":
      return equality(test, input);
    case "in":
      return oneOf(subject, test.args.length - 1, input);
    case "<":
    case "<=":
    case ">":
    case ">=":
      return comparison(test, input);
    case "isnull": {
      const { nulls } = columnFor(subject, input);
      return { share: nulls > 0 ? nulls : SHARES.equality };
    }
    case "isnotnull": {
      const column = columnFor(subject, input);
      return { share: 1 - column.nulls, narrowed: [subject, { ...column, nulls: 0 }] };
    }
    case "like":
    case "ilike":
    case "rlike":
    case "startswith":
    case "endswith":
    case "contains":
      return { share: SHARES.equality };
    default:
      return { share: test.name === "between" ? SHARES.range / 2 : SHARES.other };
  }
}

function equality({ args }: Call<Subquery>, input: Estimate): Outcome {
  const [a, b] = args as [Resolved, Resolved];
  const varying = [a, b].filter((side) => attributesIn(side).length > 0);
  if (varying.length < 2) return oneOf(varying[0] ?? a, 1, input);
  const pair = [columnFor(a, input), columnFor(b, input)] as const;
  const isBlind = pair[0].table === pair[1].table && pair.some(({ isGuess }) => isGuess);
  return { share: isBlind ? SHARES.equality : 1 / keySpace(pair) };
}

function oneOf(subject: Resolved, count: number, input: Estimate): Outcome {
  const column = columnFor(subject, input);
  const guess = column.isGuess ? Math.min(SHARES.other, count * SHARES.equality) : 0;
  return {
    share: Math.max(guess, Math.min(1, count / column.values) * (1 - column.nulls)),
    narrowed: [subject, { ...atMost(column, count), isGuess: false, nulls: 0 }],
  };
}

function comparison({ name, args }: Call<Subquery>, input: Estimate): Outcome {
  const mirrors = args[0]!.kind === "literal";
  const [subject, other] = (mirrors ? args.toReversed() : args) as [Resolved, Resolved];
  const operator = mirrors ? MIRRORED[name]! : name;
  const column = columnFor(subject, input);
  const point = other.kind === "literal" ? onScale(other.value, other.type) : undefined;
  if (!column.bounds || point === undefined) return { share: SHARES.range };

  const { min, max } = column.bounds;
  const step = isDiscrete(subject.type) ? 1 : (max - min) / column.values || 1;
  const gap = operator.endsWith("=") ? 0 : step;
  const bounds = operator.startsWith("<")
    ? { min, max: Math.min(max, point - gap) }
    : { min: Math.max(min, point + gap), max };
  const covered = Math.max(0, bounds.max - bounds.min + step) / (max - min + step);
  const share = Math.min(1, covered || 1 / column.values);
  return {
    share: share * (1 - column.nulls),
    narrowed: [subject, { ...atMost(column, column.values * share), nulls: 0, ...(covered > 0 && { bounds }) }],
  };
}
