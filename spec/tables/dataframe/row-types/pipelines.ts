// Writes random pipelines as TypeScript, a step at a time, and runs them.
import * as t from "io-ts";
import { type DataFrame, LinealError, type Session } from "lineal";
import * as F from "lineal/functions";
import { type Dice, fill, type Template, TEMPLATES, type Term } from "./expressions.ts";
import { Left, LEFT_ROWS, Right, RIGHT_ROWS } from "./tables.ts";

export interface Pipeline {
  /** An expression in `left` and `right`. */
  readonly source: string;
  readonly rows: readonly unknown[];
}

const JOINS = ["inner", "left", "right", "outer", "semi", "anti"];
const WINDOWS = ["", ".rowsBetween(-2, -1)", ".rowsBetween(0, 1)"].map((frame) => `F.Window.orderBy({name})${frame}`);

/** `{name}` is a column's name, `{row}` an expression, and `{group}` an aggregate. */
const STEPS: readonly Template[] = [
  ...Array<string>(6).fill('.withColumn("{new}", {row})'),
  '.select({name}, {name}, {name}, {row}.as("{new}"), {row}.as("{new}"))',
  ".withColumn({name}, {row})",
  ".withColumns({ {new}: {row}, {new}: {row} })",
  '.withColumnRenamed({name}, "{new}")',
  ".drop({name})",
  ".filter(F.col({name}).isNotNull())",
  ".filter(F.col({name}).isNotNull().or(F.col({name}).isNotNull()))",
  ".filter(F.col({name}).isNotNull().and(F.col({name}).isNull().not()))",
  ...["", "[{name}]", '"any", [{name}, {name}]', '"all", [{name}, {name}]', "1"].map((how) => `.na.drop(${how})`),
  ...["0", "0.5", '"x"', "true", "0, [{name}]", '"x", [{name}]', "{ [{name}]: 1 }"].map((how) => `.na.fill(${how})`),
  ".na.replace({name}, new Map([[2, null]]))",
  ...JOINS.map((how) => `.join(right, "key", "${how}")`),
  ...JOINS.map((how) => `.as("l").join(right.as("r"), F.col("l.key").eq(F.col("r.key")), "${how}")`),
  ...JOINS.map((how) => `.as("l").join(right.as("r"), F.lit(false), "${how}").select("l.text", "r.real", "r.extra")`),
  ".crossJoin(right)",
  ...["groupBy", "groupBy", "rollup", "cube"].map(
    (by) => `.${by}({name}).agg({group}.as("{new}"), {group}.as("{new}"))`,
  ),
  ...["count()", "sum({name})", "avg({name})", "max({name})"].map((brief) => `.groupBy({name}).${brief}`),
  '.groupBy({name}).pivot("key", [1, 9]).agg({group})',
  '.agg({group}.as("{new}"))',
  ...WINDOWS.map((window) => `.withColumn("{new}", {group}.over(${window}))`),
  ...["union", "except", "intersect"].flatMap((verb) => [
    `.transform((df) => df.select(F.col({name}).as("a")).${verb}(df.select(F.col({name}).as("a"))))`,
    `.transform((df) => df.select(F.col({name}).as("a")).${verb}(df.select(F.col({name}).as("b"))))`,
  ]),
  ".unionByName(right, true)",
  '.unpivot([{name}], [{name}, {name}], "{new}", "{new}")',
  ".dropDuplicates({name})",
  ".orderBy({name}).limit(3)",
];

/** Where a function can stand: in a row, in a group, over all rows, or over a window. */
const PLACES = [
  'left.select(CALL.as("x"))',
  'left.groupBy("key").agg(CALL.as("x"))',
  'left.agg(CALL.as("x"))',
  ...WINDOWS.map((window) => `left.select(CALL.over(${window.replace("{name}", '"key"')}).as("x"))`),
];

const TRIES = 12;

export class Generator {
  readonly #inputs: DataFrame[];
  readonly #right: DataFrame;
  readonly #aggregates: Template[] = [];
  #names = 0;

  constructor(
    session: Session,
    private readonly dice: Dice,
  ) {
    const parts = [LEFT_ROWS, [], ...LEFT_ROWS.map((row) => [row])];
    this.#inputs = parts.map((rows) => session.createDataFrame(rows, Left));
    this.#right = session.createDataFrame(RIGHT_ROWS, Right);
  }

  /** One call of a function on the columns as they come, in each place where it can stand. */
  async calls(name: string): Promise<Pipeline[]> {
    const terms = termsOf(this.#inputs[0]);
    for (let tries = 0; tries < 2 * TRIES; tries++) {
      const template = this.dice.pick(TEMPLATES.get(name)!);
      const call = fill(template, terms, this.dice)!;
      const [inRow, ...others] = PLACES.map((place) => place.replace("CALL", () => call));
      const isAggregate = this.#frame(others[2]) !== undefined;
      if (!isAggregate && !this.#frame(inRow)) continue;
      if (isAggregate) this.#aggregates.push(template);
      const found: Pipeline[] = [];
      for (const source of isAggregate ? others : [inRow]) found.push(await this.#run(source));
      if (found.some(({ rows }) => rows.length > 0)) return found;
    }
    return [];
  }

  /** A pipeline of several steps. Its aggregates are those that `calls` has met. */
  async pipeline(steps: number): Promise<Pipeline> {
    let [source, frame] = ["left", this.#inputs[0]];
    for (let tries = 0, left = steps; left > 0 && tries < steps * TRIES; tries++) {
      const longer = source + this.#step(this.dice.pick(STEPS), frame);
      const next = this.#frame(longer);
      if (next) [source, frame, left] = [longer, next, left - 1];
    }
    return this.#run(source);
  }

  #step(template: Template, frame: DataFrame): string {
    const terms = termsOf(frame);
    // A row type cannot tell a name that repeats from a column that is really called `name_1`.
    const names = frame.columns.filter((name, _, all) => all.indexOf(name) === all.lastIndexOf(name));
    const everyday = ["arithmetic", "when", "coalesce", "cast", "array", "struct", "getItem", "getField", "transform"];
    const grow = (): string => {
      for (let tries = 0; tries < TRIES; tries++) {
        const name = this.dice.pick(this.dice.below(2) ? everyday : [...TEMPLATES.keys()]);
        const call = fill(this.dice.pick(TEMPLATES.get(name)!), terms, this.dice);
        const column = call && this.#frame(`left.select("*", ${call})`, frame)?.schema.at(-1);
        if (!call || !column) continue;
        terms.push(...Array<Term>(8).fill({ source: call, kind: column.type.kind }));
        return call;
      }
      return "F.lit(1)";
    };
    return template.replace(/\{(name|new|row|group)\}/g, (_, hole: string) => {
      if (hole === "new") return `c${this.#names++}`;
      if (hole === "name") return JSON.stringify(this.dice.pick(names.slice(-this.dice.pick([3, 99]))));
      if (hole === "row") return [grow(), grow()][1];
      return fill(this.dice.pick(this.#aggregates), terms, this.dice) ?? 'F.count("*")';
    });
  }

  #frame(source: string, left = this.#inputs[0]): DataFrame | undefined {
    try {
      const script = source.replaceAll(": unknown", "");
      return new Function("F", "t", "left", "right", `return ${script}`)(F, t, left, this.#right);
    } catch (error) {
      if (error instanceof LinealError) return undefined;
      throw new Error(`${source} failed`, { cause: error });
    }
  }

  /** The rows for the whole input and for none. If a row causes an error, each of the others still gets its turn. */
  async #run(source: string): Promise<Pipeline> {
    const collect = (input: DataFrame): Promise<unknown[] | undefined> | undefined =>
      this.#frame(source, input)
        ?.collect()
        .catch((error: unknown) => {
          if (error instanceof LinealError) return undefined;
          throw new Error(`${source} failed`, { cause: error });
        });
    const [all, none, ...singles] = this.#inputs;
    const rows = await collect(all);
    const more = [...(/agg|join|union/.test(source) ? [none] : []), ...(rows ? [] : singles)];
    const others = await Promise.all(more.map(collect));
    return { source, rows: [rows, ...others].flatMap((some) => some ?? []) };
  }
}

const termsOf = ({ schema }: DataFrame): Term[] =>
  schema.map(({ name, type }) => ({ source: `F.col(${JSON.stringify(name)})`, kind: type.kind }));
