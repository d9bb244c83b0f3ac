import { DOUBLE } from "../../columns/types.js";
import { NumericAccumulator, type NumericFold } from "./accumulators/numeric.js";
import type { AggregateDefinition } from "./definition.js";

/** The state of two inputs, `a` and `b`. The last three are sums of products of distances from the means. */
interface CoMoments {
  readonly n: number;
  readonly meanA: number;
  readonly meanB: number;
  readonly ab: number;
  readonly aa: number;
  readonly bb: number;
}

const coMoments: NumericFold = {
  name: "coMoments",
  inputs: 2,
  width: 6,
  add(state, at, a, b) {
    const n = ++state[at]!;
    const deltaA = a - state[at + 1]!;
    const deltaB = b - state[at + 2]!;
    const meanA = (state[at + 1]! += deltaA / n);
    const meanB = (state[at + 2]! += deltaB / n);
    state[at + 3]! += deltaA * (b - meanB);
    state[at + 4]! += deltaA * (a - meanA);
    state[at + 5]! += deltaB * (b - meanB);
  },
  merge(state, at, other) {
    const ours = state[at]!;
    const theirs = other[0]!;
    const n = (state[at] = ours + theirs);
    const deltaA = other[1]! - state[at + 1]!;
    const deltaB = other[2]! - state[at + 2]!;
    state[at + 1]! += (deltaA / n) * theirs;
    state[at + 2]! += (deltaB / n) * theirs;
    state[at + 3] = state[at + 3]! + other[3]! + deltaA * (deltaB / n) * ours * theirs;
    state[at + 4] = state[at + 4]! + other[4]! + deltaA * (deltaA / n) * ours * theirs;
    state[at + 5] = state[at + 5]! + other[5]! + deltaB * (deltaB / n) * ours * theirs;
  },
};

type Formula = (moments: CoMoments) => number | null;

const paired = (name: string, doc: string, formula: Formula): AggregateDefinition => ({
  kind: "aggregate",
  name,
  doc,
  arity: [2, 2],
  resolve: (args) => ({ args: [args.real(0), args.real(1)], type: DOUBLE }),
  accumulator: () =>
    new NumericAccumulator(coMoments, (state, at) => {
      const slot = (index: number): number => state[at + index]!;
      if (slot(0) === 0) return null;
      return formula({ n: slot(0), meanA: slot(1), meanB: slot(2), ab: slot(3), aa: slot(4), bb: slot(5) });
    }),
});

/** These take (y, x), and the state has x as `a` and y as `b`. */
const regression = (name: string, doc: string, formula: Formula): AggregateDefinition => ({
  ...paired(name, doc, formula),
  reads: ({ args }) => ({ inputs: args.toReversed(), required: 2 }),
});

const correlation = ({ ab, aa, bb }: CoMoments): number => ab / Math.sqrt(aa * bb);

export const correlations: readonly AggregateDefinition[] = [
  paired("corr", "Pearson's correlation coefficient, or null if either side is constant.", (moments) =>
    moments.aa === 0 || moments.bb === 0 ? null : correlation(moments),
  ),
  paired("covar_pop", "The population covariance.", ({ n, ab }) => ab / n),
  paired("covar_samp", "The sample covariance.", ({ n, ab }) => (n === 1 ? null : ab / (n - 1))),
  regression("regr_slope", "The slope of the least-squares line through the pairs (y, x).", ({ ab, aa }) =>
    aa === 0 ? null : ab / aa,
  ),
  regression("regr_intercept", "Where the least-squares line through the pairs (y, x) meets x = 0.", (moments) =>
    moments.aa === 0 ? null : moments.meanB - (moments.ab / moments.aa) * moments.meanA,
  ),
  paired("regr_r2", "The share of the variance of y that a line through the pairs (y, x) explains.", (moments) =>
    moments.bb === 0 ? null : moments.aa === 0 ? 1 : correlation(moments) * correlation(moments),
  ),
  regression("regr_sxx", "The sum of squared deviations of x, over the pairs (y, x).", ({ aa }) => aa),
  regression("regr_syy", "The sum of squared deviations of y, over the pairs (y, x).", ({ bb }) => bb),
  paired("regr_sxy", "The sum of the products of the deviations of y and x.", ({ ab }) => ab),
];
