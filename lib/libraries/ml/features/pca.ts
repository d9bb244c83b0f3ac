import { type ActionOptions, type DataFrame, LimitError } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { emptyInput, withBlocks } from "../base/blocks.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { whole, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { dense, dot, type Vector } from "../base/vector.js";
import { productsOf } from "../statistics/covariance.js";
import { momentsOf } from "../statistics/moments.js";
import { register } from "../stored/kinds.js";
import { type ColumnParams, mappingVectors, ONE_COLUMN, type Turns } from "./columns.js";

export interface PCAParams extends ColumnParams {
  /** How many components to keep. */
  readonly k: number;
}

const PARAMS = { ...ONE_COLUMN, k: whole(undefined, 1) };

/** The driver decomposes a square of this side, in a time that grows with its cube. */
const MOST_FEATURES = 4096;

interface Learned {
  readonly components: readonly Float64Array[];
  readonly explainedVariance: Float64Array;
}

/** The `k` greatest eigenvectors. Either sign would do for each, so its largest value is made positive. */
async function componentsOf(product: (j: number, k: number) => number, size: number, k: number): Promise<Learned> {
  const { EigenvalueDecomposition, Matrix } = await import("ml-matrix");
  const square = new Matrix(
    Array.from({ length: size }, (_, j) => Float64Array.from({ length: size }, (_, i) => product(j, i))),
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(square, { assumeSymmetric: true });
  const kept = [...realEigenvalues.keys()].sort((a, b) => realEigenvalues[b]! - realEigenvalues[a]!).slice(0, k);
  const components = kept.map((index) => {
    const values = eigenvectorMatrix.getColumn(index);
    const sign = Math.sign(values.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)));
    return Float64Array.from(values, (value) => value * sign + 0);
  });
  const total = square.trace() || 1;
  return {
    components,
    explainedVariance: Float64Array.from(kept, (index) => Math.max(0, realEigenvalues[index]!) / total),
  };
}

/**
 * Principal component analysis: projects vectors on the `k` directions in which they vary most.
 * It learns in two passes, and each costs the square of the number of features for a dense row.
 *
 * @example
 * import { PCA } from "lineal/ml";
 * const rows = session.createDataFrame([{ x: [1, 5] }, { x: [2, 5] }, { x: [4, 5] }]);
 * const model = await new PCA({ k: 1, inputCol: "x", outputCol: "z" }).fit(rows);
 * model.explainedVariance.values; // [1]
 */
export class PCA<const P extends PCAParams = PCAParams> extends Estimator<
  PCAModel<Turns<P, "vectors", Vector>>,
  Turns<P, "vectors", Vector>,
  Settled<PCAParams>
> {
  static {
    register("PCA", this);
  }

  constructor(params: Given<P, PCAParams>) {
    super(PARAMS, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<PCAModel<Turns<P, "vectors", Vector>>> {
    const [stage, { inputCol: column, k }] = [this.kind, this.params];
    return withBlocks(stage, frame, { featuresCol: column }, options, async ({ blocks, rows, size }) => {
      if (k > size) throw invalid(stage, `a k of at most ${size}, which is the size of the vectors`, k);
      if (rows < 2) throw emptyInput(stage, "has only one row");
      if (size > MOST_FEATURES) {
        throw new LimitError(
          "TOO_MANY_FEATURES",
          `PCA takes at most ${MOST_FEATURES} features, but "${column}" has ${size}. Use fewer, as with HashingTF's numFeatures.`,
        );
      }
      const { mean } = await momentsOf(blocks, { stage, column }, options);
      const product = await productsOf(blocks, Float64Array.from([...mean, 0]), options);
      return new PCAModel(this.params, await componentsOf(product, size, k));
    });
  }
}

/** What a `PCA` has learned. It projects vectors as they are, without subtracting their mean. */
export class PCAModel<F extends Flow = Flow> extends Transformer<F, Settled<PCAParams>> {
  static {
    register("PCAModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
  }

  /** The components, as a matrix with a row for each feature and a column for each component. */
  get pc(): number[][] {
    const { components } = this.learned;
    return Array.from(components[0]!, (_, j) => components.map((component) => component[j]!));
  }

  /** The share of all the variance that each component holds. */
  get explainedVariance(): Vector {
    return dense([...this.learned.explainedVariance]);
  }

  /** @internal */
  steps(): Step[] {
    const { components } = this.learned;
    return mappingVectors(this.kind, this.params, components[0]!.length, (vector) =>
      dense(components.map((component) => dot(vector, component))),
    );
  }
}
