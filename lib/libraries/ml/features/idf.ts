import type { ActionOptions, DataFrame } from "../../../index.js";
import { Estimator } from "../base/estimator.js";
import type { Flow, Given } from "../base/flow.js";
import { whole, type Settled } from "../base/params.js";
import type { Step } from "../base/steps.js";
import { Transformer } from "../base/transformer.js";
import { dense, scaled, type Vector } from "../base/vector.js";
import { momentsOfColumn } from "../statistics/moments.js";
import { register } from "../stored/kinds.js";
import { type ColumnParams, mappingVectors, ONE_COLUMN, type Turns } from "./columns.js";

export interface IDFParams extends ColumnParams {
  /** A term in fewer documents than this gets the weight 0. The default is 0. */
  readonly minDocFreq?: number | undefined;
}

const PARAMS = { ...ONE_COLUMN, minDocFreq: whole(0, 0) };

interface Learned {
  readonly numDocs: number;
  readonly docFreq: Float64Array;
}

const weightsOf = ({ numDocs, docFreq }: Learned, least: number): Float64Array =>
  docFreq.map((count) => (count >= least ? Math.log((numDocs + 1) / (count + 1)) : 0));

/**
 * Weighs the counts of terms by their inverse document frequency, so that common terms count for less.
 * It learns in one pass.
 *
 * @example
 * import { IDF } from "lineal/ml";
 * const documents = session.createDataFrame([{ counts: [1, 0] }, { counts: [3, 2] }]);
 * const model = await new IDF({ inputCol: "counts", outputCol: "features" }).fit(documents);
 * model.docFreq; // [2, 1]
 */
export class IDF<const P extends IDFParams = IDFParams> extends Estimator<
  IDFModel<Turns<P, "vectors", Vector>>,
  Turns<P, "vectors", Vector>,
  Settled<IDFParams>
> {
  static {
    register("IDF", this);
  }

  constructor(params: Given<P, IDFParams>) {
    super(PARAMS, params);
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<IDFModel<Turns<P, "vectors", Vector>>> {
    const { rows, positive } = await momentsOfColumn(this.kind, frame, this.params.inputCol, options);
    return new IDFModel(this.params, { numDocs: rows, docFreq: positive });
  }
}

/** What an `IDF` has learned. */
export class IDFModel<F extends Flow = Flow> extends Transformer<F, Settled<IDFParams>> {
  static {
    register("IDFModel", this);
  }

  /** @internal */
  declare readonly learned: Learned;

  /** @internal */
  constructor(params: object, learned: Learned) {
    super(PARAMS, params, learned);
  }

  /** The weight of each term: `log((numDocs + 1) / (docFreq + 1))`. */
  get idf(): Vector {
    return dense([...weightsOf(this.learned, this.params.minDocFreq)]);
  }

  /** How many documents have each term, or 0 if they are fewer than `minDocFreq`. */
  get docFreq(): number[] {
    return Array.from(this.learned.docFreq, (count) => (count >= this.params.minDocFreq ? count : 0));
  }

  /** How many documents it learned from. */
  get numDocs(): number {
    return this.learned.numDocs;
  }

  /** @internal */
  steps(): Step[] {
    const weights = weightsOf(this.learned, this.params.minDocFreq);
    return mappingVectors(this.kind, this.params, weights.length, (vector) => scaled(vector, weights));
  }
}
