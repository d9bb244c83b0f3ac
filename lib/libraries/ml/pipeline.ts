import type { ActionOptions, DataFrame } from "../../index.js";
import { invalid } from "../arguments.js";
import { Estimator } from "./base/estimator.js";
import type { Flow } from "./base/flow.js";
import { type Changes, type FlowOf, Stage } from "./base/stage.js";
import { inSequence, type Step } from "./base/steps.js";
import { Model, Transformer } from "./base/transformer.js";
import { register } from "./stored/kinds.js";

/** Stages that are known only at run time. Every pipeline fits a variable that has these. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- they must allow every use, as an untyped column does.
type Unlisted = any;

/** The columns of some stages, one after another. */
export type Chained<Stages> = unknown extends Stages
  ? Flow
  : Stages extends readonly [infer First extends Stage, ...infer Rest]
    ? [...FlowOf<First>, ...Chained<Rest>]
    : Stages extends readonly []
      ? []
      : Flow;

/** The stages after `fit`, which replaces each estimator with its model. */
export type Fitted<Stages extends readonly Stage[]> = { readonly [I in keyof Stages]: ModelOf<Stages[I]> };

type ModelOf<S> = S extends { fit(...args: never): Promise<infer M extends Transformer> }
  ? M
  : S extends Transformer
    ? S
    : Transformer;

/**
 * Stages that run in order, and learn as one. Each sees the columns that those before it add.
 *
 * @example
 * import { LinearRegression, Pipeline, VectorAssembler } from "lineal/ml";
 * const rides = session.createDataFrame([1, 2, 3].map((miles) => ({ miles, fare: 3 + 2 * miles })));
 * const model = await Pipeline.of(
 *   new VectorAssembler({ inputCols: ["miles"], outputCol: "features" }),
 *   new LinearRegression({ labelCol: "fare" }),
 * ).fit(rides);
 * Math.round(model.predict({ miles: 10 })); // 23
 */
export class Pipeline<Stages extends readonly Stage[] = Unlisted> extends Estimator<
  PipelineModel<Fitted<Stages>>,
  Chained<Stages>
> {
  static {
    register("Pipeline", this);
  }

  /** @internal */
  constructor(params: object, stages: Stages) {
    if (!Array.isArray(stages)) throw invalid("A pipeline", "to be made with Pipeline.of(...stages)", params);
    super({}, params, Object.freeze([...(stages as Stages)]));
  }

  /** A pipeline of these transformers and estimators. A pipeline may be a stage of another. */
  static of<Stages extends readonly Stage[]>(...stages: Stages): Pipeline<Stages> {
    for (const stage of stages)
      if (!(stage instanceof Stage)) throw invalid("Pipeline.of", "a transformer or estimator as each argument", stage);
    return new Pipeline({}, stages);
  }

  /** The stages, as they were given. */
  get stages(): Stages {
    return this.learned as Stages;
  }

  /** @internal */
  override changed(changes: Changes): this {
    return this.rebuilt(
      {},
      this.stages.map((stage) => stage.changed(changes)),
    );
  }

  /** @internal */
  async learn(frame: DataFrame, options: ActionOptions): Promise<PipelineModel<Fitted<Stages>>> {
    const fitted: Transformer[] = [];
    for (const stage of this.stages) {
      const model = stage instanceof Transformer ? stage : await (stage as Estimator).fit(frame, options);
      frame = (model as Transformer).transform(frame);
      fitted.push(model as Transformer);
    }
    return new PipelineModel({}, fitted as Fitted<Stages>);
  }
}

/** What a pipeline has learned: its stages, with each estimator replaced by its model. */
export class PipelineModel<Stages extends readonly Transformer[] = Unlisted> extends Model<Chained<Stages>> {
  static {
    register("PipelineModel", this);
  }

  /** @internal */
  constructor(params: object, stages: Stages) {
    super({}, params, Object.freeze([...stages]));
  }

  /** The trained stages, in order. */
  get stages(): Stages {
    return this.learned as Stages;
  }

  /** @internal That of the last stage that predicts. */
  override get predictionCol(): string | undefined {
    return this.stages.map((stage) => (stage instanceof Model ? stage.predictionCol : undefined)).findLast(Boolean);
  }

  /** @internal */
  steps(): Step[] {
    return inSequence(this.stages.flatMap((stage) => stage.steps()));
  }
}
