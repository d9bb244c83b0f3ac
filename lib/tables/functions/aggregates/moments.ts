import { DOUBLE } from "../../columns/types.js";
import { NumericAccumulator, type NumericFold } from "./accumulators/numeric.js";
import type { AggregateDefinition } from "./definition.js";

// A state is the count, the mean, and the sums of the powers of the distances from that mean, from the second up.
// Welford's and Pébay's updates keep them accurate where the mean is large and the spread small.

const spread: NumericFold = {
  name: "spread",
  inputs: 1,
  width: 3,
  add(state, at, x) {
    const delta = x - state[at + 1]!;
    const step = delta / ++state[at]!;
    state[at + 1]! += step;
    state[at + 2]! += delta * (delta - step);
  },
  merge(state, at, other) {
    const ours = state[at]!;
    const theirs = other[0]!;
    const delta = other[1]! - state[at + 1]!;
    const step = delta / (ours + theirs);
    state[at] = ours + theirs;
    state[at + 1]! += step * theirs;
    state[at + 2] = state[at + 2]! + other[2]! + delta * step * ours * theirs;
  },
};

const shape: NumericFold = {
  name: "shape",
  inputs: 1,
  width: 5,
  add(state, at, x) {
    const delta = x - state[at + 1]!;
    spread.add(state, at, x, 0);
    const step = delta / state[at]!;
    const m2 = state[at + 2]!;
    const m3 = state[at + 3]! - 3 * step * m2 + delta * (delta * delta - step * step);
    const cubes = delta * (delta * delta) - step * (step * step);
    state[at + 3] = m3;
    state[at + 4] = state[at + 4]! - 4 * step * m3 - 6 * (step * step) * m2 + delta * cubes;
  },
  merge(state, at, other) {
    const [a, b] = [state[at]!, other[0]!];
    const delta = other[1]! - state[at + 1]!;
    const step = delta / (a + b);
    state[at + 4] =
      state[at + 4]! +
      other[4]! +
      step * step * step * delta * a * b * (a * a - a * b + b * b) +
      6 * step * step * (a * a * other[2]! + b * b * state[at + 2]!) +
      4 * step * (a * other[3]! - b * state[at + 3]!);
    state[at + 3] =
      state[at + 3]! +
      other[3]! +
      step * step * delta * a * b * (a - b) +
      3 * step * (a * other[2]! - b * state[at + 2]!);
    spread.merge(state, at, other);
  },
};

type Formula = (n: number, m2: number, m3: number, m4: number) => number | null;

const moment = (
  fold: NumericFold,
  [name, ...aliases]: [string, ...string[]],
  doc: string,
  formula: Formula,
): AggregateDefinition => ({
  kind: "aggregate",
  name,
  aliases,
  doc,
  arity: [1, 1],
  resolve: (args) => ({ args: [args.real(0)], type: DOUBLE }),
  accumulator: () =>
    new NumericAccumulator(fold, (state, at) =>
      state[at] === 0 ? null : formula(state[at]!, state[at + 2]!, state[at + 3] ?? 0, state[at + 4] ?? 0),
    ),
});

export const moments: readonly AggregateDefinition[] = [
  moment(spread, ["var_samp", "variance"], "The sample variance.", (n, m2) => (n === 1 ? null : m2 / (n - 1))),
  moment(spread, ["var_pop"], "The population variance.", (n, m2) => m2 / n),
  moment(spread, ["stddev_samp", "stddev", "std"], "The sample standard deviation.", (n, m2) =>
    n === 1 ? null : Math.sqrt(m2 / (n - 1)),
  ),
  moment(spread, ["stddev_pop"], "The population standard deviation.", (n, m2) => Math.sqrt(m2 / n)),
  moment(shape, ["skewness"], "The population skewness.", (n, m2, m3) =>
    m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2),
  ),
  moment(shape, ["kurtosis"], "The population's excess kurtosis.", (n, m2, _m3, m4) =>
    m2 === 0 ? null : (n * m4) / (m2 * m2) - 3,
  ),
];
