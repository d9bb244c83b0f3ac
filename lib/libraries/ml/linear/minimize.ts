/**
 * Finds the least value of a smooth convex function plus an L1 penalty. This is OWL-QN (Andrew and Gao, 2007): L-BFGS
 * that never steps across zero in a penalized coordinate. With no penalty it is plain L-BFGS.
 */

export interface Slope {
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface Problem {
  /** Each call may be a pass over the data. */
  readonly smooth: (at: Float64Array) => Slope | Promise<Slope>;
  /** The penalty is the sum of `l1[i] * |at[i]|`. */
  readonly l1: Float64Array;
  readonly start: Float64Array;
  readonly maxIter: number;
  readonly tol: number;
}

export interface Minimum {
  readonly at: Float64Array;
  /** The value at the start, and after each iteration. */
  readonly history: number[];
  readonly converged: boolean;
}

interface Point extends Slope {
  readonly at: Float64Array;
}

/** One earlier step, and how the gradient changed over it. */
interface Curve {
  readonly step: Float64Array;
  readonly change: Float64Array;
  readonly product: number;
}

const CURVES_KEPT = 10;
/** It has converged if so many iterations together gain less than `tol`. */
const PATIENCE = 20;
const FLAT = 1e-9;
const MOST_TRIES = 40;
/** The share of the gain that the slope promises which a step must bring. */
const ENOUGH = 1e-4;

export function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

function addTimes(target: Float64Array, factor: number, values: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i]! += factor * values[i]!;
}

function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = a.slice();
  addTimes(result, -1, b);
  return result;
}

/** The gradient with the penalty's. At zero the penalty has a corner, and holds back any slope below its own. */
const steepest = ({ at, gradient }: Point, l1: Float64Array): Float64Array =>
  gradient.map((slope, i) =>
    at[i] === 0 ? Math.sign(slope) * Math.max(0, Math.abs(slope) - l1[i]!) : slope + Math.sign(at[i]!) * l1[i]!,
  );

/** The two-loop recursion: the way down, bent by the curvature that the last steps showed. */
function directionOf(slope: Float64Array, curves: readonly Curve[]): Float64Array {
  const direction = slope.map((value) => -value);
  const shares = curves.toReversed().map(({ step, change, product }) => {
    const share = inner(step, direction) / product;
    addTimes(direction, -share, change);
    return share;
  });
  const last = curves.at(-1);
  const scale = last ? last.product / inner(last.change, last.change) : 1 / Math.sqrt(inner(slope, slope));
  for (let i = 0; i < direction.length; i++) direction[i]! *= scale;
  for (const { step, change, product } of curves)
    addTimes(direction, shares.pop()! - inner(change, direction) / product, step);
  return direction;
}

async function pointAt(at: Float64Array, { smooth, l1 }: Problem): Promise<Point> {
  const { value, gradient } = await smooth(at);
  return { at, gradient, value: value + inner(l1, at.map(Math.abs)) };
}

/** Halves the step until it gains enough. `undefined` if what is left to gain is lost in rounding. */
async function descend(
  from: Point,
  slope: Float64Array,
  direction: Float64Array,
  problem: Problem,
): Promise<Point | undefined> {
  for (let tries = 0, length = 1; tries < MOST_TRIES; tries++, length /= 2) {
    if (-length * inner(slope, direction) <= 4 * Number.EPSILON * Math.abs(from.value)) break;
    const at = from.at.map((old, i) => {
      const moved = old + length * direction[i]!;
      return problem.l1[i]! > 0 && moved * (old || -slope[i]!) <= 0 ? 0 : moved;
    });
    const promised = inner(slope, difference(at, from.at));
    if (promised >= 0) continue;
    const next = await pointAt(at, problem);
    if (next.value < from.value + ENOUGH * promised) return next;
  }
  return undefined;
}

export async function minimize(problem: Problem): Promise<Minimum> {
  const { l1, maxIter, tol } = problem;
  let point = await pointAt(problem.start, problem);
  let curves: Curve[] = [];
  const history = [point.value];
  for (;;) {
    const { at, value, gradient } = point;
    const slope = steepest(point, l1);
    const isFlat = Math.sqrt(inner(slope, slope)) <= Math.max(tol * Math.abs(value), FLAT);
    const converged = isFlat || (history.at(-1 - PATIENCE) ?? Infinity) - value <= tol * Math.abs(value);
    if (converged || history.length > maxIter) return { at, history, converged };

    const next = await descend(point, slope, directionOf(slope, curves), problem);
    if (next === undefined) {
      if (curves.length === 0) return { at, history, converged: true };
      curves = []; // They may have misled it, so it tries once more straight down.
      continue;
    }
    // A coordinate that the penalty holds at zero takes no part in the curvature.
    const step = difference(next.at, at);
    const change = difference(next.gradient, gradient).map((one, i) => (step[i] === 0 ? 0 : one));
    const product = inner(step, change);
    if (product > 0) curves = [...curves.slice(1 - CURVES_KEPT), { step, change, product }];
    history.push((point = next).value);
  }
}
