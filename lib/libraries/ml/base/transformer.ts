import { type DataFrame, type Row, UsageError } from "../../../index.js";
import { frameOf } from "./columns.js";
import type { After, Features, Flow, Input } from "./flow.js";
import { Stage } from "./stage.js";
import { onFrame, onRow, type Step, stepsFor } from "./steps.js";

/** Kept outside the stages, so that those stay plain data, which a closure can capture. */
function remembered<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key)!;
}

const allSteps = remembered((stage: Transformer) => stage.steps());
const predictingSteps = remembered((model: Model) => stepsFor(model.predictionCol!, allSteps(model)));

// The methods take the columns from `this` and not from `F`, so that any model fits a variable of its bare class.

/** A stage that adds columns to rows. */
export abstract class Transformer<out F extends Flow = Flow, out S extends object = object> extends Stage<F, S> {
  /** @internal */
  abstract steps(): readonly Step[];

  /** The rows with this stage's columns added. It is lazy, and needs no shuffle. */
  transform<R, G extends Flow>(this: Transformer<G>, frame: Input<R, G>): DataFrame<After<R, G>> {
    return onFrame(allSteps(this), frameOf(`${this.kind}.transform`, frame)) as never; // `G` describes the steps.
  }

  /** One row with this stage's columns added. It runs at once, with no session. */
  transformRow<G extends Flow, R extends Features<G>>(this: Transformer<G>, row: R): After<R, G> {
    return onRow(allSteps(this), row) as never;
  }
}

/** A transformer that makes predictions. */
export abstract class Model<out F extends Flow = Flow, out S extends object = object> extends Transformer<F, S> {
  /** @internal */
  get predictionCol(): string | undefined {
    return (this.params as Row).predictionCol as string | undefined;
  }

  /** The prediction for one row. It runs at once, with no session, and needs only the fields that it is made from. */
  predict<G extends Flow>(this: Model<G>, row: Features<G>): number {
    const { predictionCol } = this;
    if (predictionCol !== undefined) return onRow(predictingSteps(this), row)[predictionCol] as number;
    throw new UsageError("NO_PREDICTION", `No stage of this ${this.kind} predicts. transformRow gives what they add.`);
  }
}
