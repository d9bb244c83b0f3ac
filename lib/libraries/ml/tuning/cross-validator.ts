import { floor, rand } from "../../../functions.js";
import { type ActionOptions, DataError, type DataFrame } from "../../../index.js";
import { invalid } from "../../arguments.js";
import { named } from "../base/columns.js";
import { Estimator } from "../base/estimator.js";
import type { NoParams, Uses } from "../base/flow.js";
import { type Settled, whole } from "../base/params.js";
import type { FlowOf, Stage } from "../base/stage.js";
import type { Step } from "../base/steps.js";
import { Model, type Transformer } from "../base/transformer.js";
import { Evaluator, type NeedsOf } from "../evaluation/evaluator.js";
import { Pipeline } from "../pipeline.js";
import { register } from "../stored/kinds.js";
import type { ParamMap } from "./param-grid.js";

interface FoldParams {
  /** How many parts the rows are split into: 3 by default. */
  readonly numFolds?: number | undefined;
  /** Decides which part each row falls in: 0 by default. */
  readonly seed?: number | undefined;
}

export interface CrossValidatorParams<
  E extends Estimator = Estimator,
  V extends Evaluator = Evaluator,
> extends FoldParams {
  /** What to tune. It may be a pipeline. */
  readonly estimator: E;
  /** The choices to try, from a `ParamGridBuilder`. */
  readonly estimatorParamMaps: readonly ParamMap[];
  /** What judges each choice. */
  readonly evaluator: V;
}

const FOLDS = { numFolds: whole(3, 2), seed: whole(0) };

/** The estimator as each choice makes it, and their judge. This is a validator's stored form. */
interface Contest {
  readonly candidates: readonly Estimator[];
  readonly evaluator: Evaluator;
}

interface Verdict {
  readonly bestModel: Transformer;
  /** For each candidate, its metric on each fold. */
  readonly metrics: readonly (readonly number[])[];
}

type ModelOf<E> = E extends Estimator<infer M> ? M : never;

const stagesIn = (stage: Stage): Stage[] =>
  stage instanceof Pipeline ? (stage as Pipeline).stages.flatMap(stagesIn) : [stage];

function contestOf({ estimator, estimatorParamMaps: maps, evaluator }: Partial<CrossValidatorParams>): Contest {
  if (!(estimator instanceof Estimator))
    throw invalid("CrossValidator", "an estimator or a pipeline as estimator", estimator);
  if (!(evaluator instanceof Evaluator)) throw invalid("CrossValidator", "an evaluator", evaluator);
  if (!Array.isArray(maps) || maps.length === 0 || !maps.every((map) => map instanceof Map))
    throw invalid("CrossValidator", "estimatorParamMaps from ParamGridBuilder's build()", maps);
  const stages = stagesIn(estimator);
  for (const [stage, params] of (maps as ParamMap[]).flatMap((map) => [...map])) {
    if (!stages.includes(stage)) throw invalid("CrossValidator", "a grid over the very stages of its estimator", stage);
    stage.copy(params); // It refuses the names of columns.
  }
  return { candidates: maps.map((map: ParamMap) => estimator.changed(map)), evaluator };
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/**
 * Chooses parameters. It splits the rows into folds, and judges each choice on each fold after training on the others.
 * Then it trains the best choice on all the rows. So it fits `numFolds × choices + 1` models, with the rows cached.
 *
 * @example
 * import { CrossValidator, DecisionTreeRegressor, ParamGridBuilder, RegressionEvaluator } from "lineal/ml";
 * const rows = session.createDataFrame(Array.from({ length: 30 }, (_, x) => ({ features: [x], label: x })));
 * const tree = new DecisionTreeRegressor();
 * const model = await new CrossValidator({
 *   estimator: tree,
 *   estimatorParamMaps: new ParamGridBuilder().addGrid(tree, "maxDepth", [1, 3]).build(),
 *   evaluator: new RegressionEvaluator(),
 * }).fit(rows);
 * model.bestModel.params.maxDepth; // 3
 */
export class CrossValidator<E extends Estimator = Estimator, V extends Evaluator = Evaluator> extends Estimator<
  CrossValidatorModel<ModelOf<E>>,
  [...FlowOf<E>, ...Uses<NeedsOf<V>, NoParams>],
  Settled<FoldParams>
> {
  static {
    register("CrossValidator", this);
  }

  constructor(params: CrossValidatorParams<E, V>);
  /** @internal */
  constructor(params: FoldParams, contest: Contest);
  constructor(params: Partial<CrossValidatorParams>, contest?: Contest) {
    const { estimator, estimatorParamMaps, evaluator, ...folds } = { ...params };
    super(FOLDS, folds, contest ?? contestOf({ estimator, estimatorParamMaps, evaluator }));
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<CrossValidatorModel<ModelOf<E>>> {
    const [{ candidates, evaluator }, { numFolds, seed }] = [this.learned as Contest, this.params];
    let name = "fold";
    while (frame.columns.some((column) => column.toLowerCase() === name)) name += "_";
    const dealt = frame.withColumn(name, floor(rand(seed).times(numFolds))).cache();
    const rowsWhere = (isWanted: ReturnType<typeof named>): DataFrame => dealt.filter(isWanted).drop(name);
    try {
      if ((await dealt.select(name).distinct().count(options)) < numFolds)
        throw new DataError(
          "EMPTY_INPUT",
          `CrossValidator has too few rows to put one in each of ${numFolds} folds. Lower numFolds.`,
        );
      const metrics = candidates.map((): number[] => []);
      for (let fold = 0; fold < numFolds; fold++) {
        const [training, heldOut] = [rowsWhere(named(name).neq(fold)), rowsWhere(named(name).eq(fold))];
        for (const [i, candidate] of candidates.entries()) {
          const model = await candidate.fit(training, options);
          metrics[i]!.push(await evaluator.evaluate(model.transform(heldOut), options));
        }
      }
      const scores = metrics.map((each) => mean(each) * (evaluator.isLargerBetter ? 1 : -1));
      if (!scores.every(Number.isFinite))
        throw new DataError(
          "MISSING_VALUE",
          "CrossValidator cannot rank the choices, since the metric has no value on some fold. Lower numFolds, or choose another metric.",
        );
      const bestModel = await candidates[scores.indexOf(Math.max(...scores))]!.fit(dealt.drop(name), options);
      return new CrossValidatorModel(this.params, { bestModel, metrics });
    } finally {
      dealt.unpersist();
    }
  }
}

/** The best model that a `CrossValidator` found. It transforms and predicts as that model does. */
export class CrossValidatorModel<M extends Transformer = Transformer> extends Model<FlowOf<M>, Settled<FoldParams>> {
  static {
    register("CrossValidatorModel", this);
  }

  /** @internal */
  constructor(params: object, verdict: Verdict) {
    super(FOLDS, params, verdict);
  }

  /** The best choice, trained on all the rows. */
  get bestModel(): M {
    return (this.learned as Verdict).bestModel as M;
  }

  /** The mean of each choice's metric over the folds, in the order of the grid. */
  get avgMetrics(): number[] {
    return (this.learned as Verdict).metrics.map(mean);
  }

  /** The standard deviation of each choice's metric over the folds. */
  get stdMetrics(): number[] {
    return (this.learned as Verdict).metrics.map((each) => Math.sqrt(mean(each.map((one) => (one - mean(each)) ** 2))));
  }

  /** @internal */
  override get predictionCol(): string | undefined {
    return this.bestModel instanceof Model ? this.bestModel.predictionCol : undefined;
  }

  /** @internal */
  steps(): readonly Step[] {
    return this.bestModel.steps();
  }
}
