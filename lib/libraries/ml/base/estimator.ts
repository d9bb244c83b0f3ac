import type { ActionOptions, DataFrame } from "../../../index.js";
import { frameOf } from "./columns.js";
import type { Flow, Input, Use, Uses } from "./flow.js";
import { Stage } from "./stage.js";
import type { Transformer } from "./transformer.js";

/** The columns for learning a model whose own are `F`: those, and the ones in `Needs`. */
export type Learning<F extends readonly [Use], Needs extends object> = Uses<F[0]["needs"] & Needs, F[0]["adds"]>;

/** A stage that learns the transformer `M` from rows. */
export abstract class Estimator<
  M extends Transformer = Transformer,
  F extends Flow = Flow,
  S extends object = object,
> extends Stage<F, S> {
  /** @internal The frame is ready, so its schema is known. */
  abstract learn(frame: DataFrame, options: ActionOptions): Promise<M>;

  /** Learns from the rows. It runs jobs, and leaves nothing cached. */
  async fit<R, G extends Flow>(
    this: Stage<G> & Estimator<M>,
    frame: Input<R, G>,
    options: ActionOptions = {},
  ): Promise<M> {
    return this.learn(await frameOf(`${this.kind}.fit`, frame).ready(options), options);
  }
}
