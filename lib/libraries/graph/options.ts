/** The options of a graph's methods, and the checks on them. */
import type { Semigroup } from "fp-ts/lib/Semigroup.js";
import type { ActionOptions } from "../../index.js";
import { invalid, wholeNumber } from "../arguments.js";
import type { Ranking } from "./algorithms/page-rank.js";
import type { Edge, EdgeContext, VertexId } from "./elements.js";
import type { ActiveDirection } from "./messages.js";

export interface GraphOptions {
  /** How many partitions the graph has: by default, as many as its edges. Each must fit in an executor's memory. */
  readonly partitions?: number | undefined;
}

export interface PregelOptions<V, E, M, Id extends VertexId = VertexId> extends ActionOptions {
  /** Combines two messages for one vertex. It must be associative and commutative. */
  readonly merge: Semigroup<M>;
  /** Looks at an edge, and may send messages to either end. */
  readonly send: (edge: EdgeContext<V, E, M, Id>) => void;
  /** The new value of a vertex that got a message. Give back `value` itself if nothing changes. */
  readonly update: (id: Id, value: V, message: M) => V;
  /** The most rounds to run. By default it runs until no vertex changes. */
  readonly rounds?: number | undefined;
  /** Which edges may send after the first round. The default is `"either"`: those with an end that has just changed. */
  readonly activeDirection?: ActiveDirection | undefined;
}

export interface PageRankOptions<Id extends VertexId = VertexId> extends ActionOptions {
  /** Runs this many rounds, or fewer if `tolerance` is reached first. */
  readonly rounds?: number | undefined;
  /** Runs until no rank would change by more than this. */
  readonly tolerance?: number | undefined;
  /** The chance of a jump at each step, in place of following an edge: 0.15 by default. */
  readonly resetProbability?: number | undefined;
  /** Makes the ranks personal to this vertex: every jump goes to it. */
  readonly source?: Id | undefined;
}

export interface ShortestPathsOptions<E, Id extends VertexId = VertexId> extends ActionOptions {
  /** The length of an edge, which may not be negative. Without it, each edge counts as 1. */
  readonly weight?: ((edge: Edge<E, Id>) => number) | undefined;
  /** Whether paths lead `"to"` the landmarks, which is the default, or `"from"` them. */
  readonly direction?: "to" | "from" | undefined;
}

/** Refuses a misspelt option, which would otherwise quietly give the default. */
export function only<O extends object>(caller: string, options: O, ...names: (keyof O & string)[]): O {
  if (typeof options !== "object" || options === null) throw invalid(caller, "an object of options", options);
  const unknown = Object.keys(options).find((name) => !(names as string[]).includes(name));
  if (unknown !== undefined) throw invalid(caller, `options among ${names.join(", ")}`, unknown);
  return options;
}

export function oneOf<T extends string>(caller: string, what: string, given: T, choices: readonly string[]): T {
  if (choices.includes(given)) return given;
  throw invalid(caller, `${what} as one of ${choices.join(", ")}`, given);
}

export function callable(caller: string, functions: Readonly<Record<string, unknown>>): void {
  for (const [what, f] of Object.entries(functions))
    if (typeof f !== "function") throw invalid(caller, `${what} as a function`, f);
}

export function roundsOf(caller: string, rounds: number | undefined): number {
  if (rounds !== undefined && rounds !== Infinity) wholeNumber(caller, "rounds", rounds, 1);
  return rounds ?? Infinity;
}

/** Below this, rounding could keep a rank from ever settling. */
const LEAST_TOLERANCE = 1e-12;

export function rankingOf(options: PageRankOptions): Ranking {
  const {
    rounds,
    tolerance,
    resetProbability = 0.15,
    source,
    signal,
  } = only("pageRank", options, "rounds", "tolerance", "resetProbability", "source", "signal");
  if (!Number.isFinite(rounds) && tolerance === undefined) throw invalid("pageRank", "rounds or a tolerance", options);
  if (tolerance !== undefined && !(tolerance >= LEAST_TOLERANCE && tolerance < 1)) {
    throw invalid("pageRank", `a tolerance from ${LEAST_TOLERANCE} to below 1`, tolerance);
  }
  if (!(resetProbability > 0 && resetProbability <= 1))
    throw invalid("pageRank", "a resetProbability above 0 and at most 1", resetProbability);
  return { rounds: roundsOf("pageRank", rounds), tolerance: tolerance ?? 0, resetProbability, source, signal };
}
