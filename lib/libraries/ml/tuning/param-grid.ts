import { invalid } from "../../arguments.js";
import { Stage } from "../base/stage.js";

/** One choice of parameters to try: for each stage, the values that replace its own. */
export type ParamMap = ReadonlyMap<Stage, Readonly<Record<string, unknown>>>;

/** The parameters that can be tuned, which are all but the names of columns. */
type Tunable<S extends Stage> = Exclude<keyof S["params"] & string, `${string}Col${"" | "s"}`>;

/**
 * Lists every combination of some values of parameters, for a `CrossValidator` to try.
 *
 * @example
 * import { KMeans, ParamGridBuilder } from "lineal/ml";
 * const kMeans = new KMeans();
 * new ParamGridBuilder().addGrid(kMeans, "k", [2, 3, 4]).addGrid(kMeans, "seed", [1, 2]).build().length; // 6
 */
export class ParamGridBuilder {
  #maps: readonly ParamMap[] = [new Map()];

  /** Adds the values to try for one parameter of a stage. The parameter that is added last varies fastest. */
  addGrid<S extends Stage, K extends Tunable<S>>(stage: S, name: K, values: readonly S["params"][K][]): this {
    if (!(stage instanceof Stage)) throw invalid("addGrid", "a transformer or estimator", stage);
    if (!Array.isArray(values) || values.length === 0) throw invalid("addGrid", `a list of values for ${name}`, values);
    if (Object.hasOwn(this.#maps[0]!.get(stage) ?? {}, name))
      throw invalid("addGrid", "each parameter only once", name);
    this.#maps = this.#maps.flatMap((map) =>
      values.map((value: unknown) => new Map(map).set(stage, { ...map.get(stage), [name]: value })),
    );
    return this;
  }

  /** The combinations. With no grid there is one, which changes nothing. */
  build(): ParamMap[] {
    return [...this.#maps];
  }
}
