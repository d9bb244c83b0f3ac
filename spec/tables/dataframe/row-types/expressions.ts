// Writes random expressions as source text. Each is built from earlier ones, and kept if Lineal accepts it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { DataType } from "lineal";
import * as F from "lineal/functions";

export class Dice {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }
}

export interface Term {
  readonly source: string;
  readonly kind: DataType["kind"];
}

const NUMBERS = ["byte", "short", "int", "long", "float", "double", "decimal"];
const TIMES = ["date", "timestamp", "timestamp_ntz"];

/** The kinds of column for each kind of parameter in a signature. Any other takes them all. */
const KINDS: Record<string, readonly string[]> = {
  number: NUMBERS,
  int: ["int"],
  text: ["string", "binary"],
  boolean: ["boolean"],
  time: TIMES,
  additive: [...NUMBERS, ...TIMES],
  array: ["array"],
  map: ["map"],
  struct: ["struct"],
  collection: ["array", "map"],
};

const WORDS = [
  "a",
  "b",
  "",
  " ",
  "day",
  "year",
  "MON",
  "UTC",
  "UTF-8",
  "hex",
  "yyyy-MM-dd",
  "99",
  "$.a",
  "(x)?",
  "HOST",
];
const LONG_WORDS = ["1 day", "0123456789abcdef", "%s"];
const CONSTANTS: Record<string, readonly string[]> = {
  number: ["0", "1", "2", "2", "-1", "16", "0.5", "256", "3n"],
  boolean: ["true", "false"],
  value: [...[...WORDS, ...LONG_WORDS].map((word) => JSON.stringify(word)), "1", "0.5", "null", "[0.5]"],
  any: ["1", "0.5", 'F.lit("1")', "F.lit(null)"],
};

/** A call, with a hole such as `{number}` for each argument. `{same}` is of the first one's kind. */
export type Template = string;

const declarations = join(import.meta.dirname, "../../../../dist/tables/dataframe/functions");

/** The templates of every function whose signature lists its parameters: one for each number of arguments. */
function declared(): Map<string, Template[]> {
  const text = readdirSync(declarations)
    .filter((name) => name.endsWith(".d.ts"))
    .map((name) => readFileSync(join(declarations, name), "utf8"));
  const found = [...text.join("").matchAll(/const (\w+): [^;<]*SqlFunction<"[^"]+", (?:readonly )?(\[.*?\])/g)];
  return new Map(
    found
      .filter(([, name]) => name in F)
      .map(([, name, list]) => {
        const all = (JSON.parse(list) as string[]).flatMap((one) =>
          one.startsWith("...") ? [`${one.slice(3)}?`, "same?"] : one,
        );
        const least = all.filter((one) => !one.endsWith("?")).length;
        const holes = all.map((one, i) => (i > 0 && one === "any" ? "{same}" : `{${one.replace("?", "")}}`));
        const counts = Array.from({ length: all.length - least + 1 }, (_, more) => least + more);
        return [name, counts.map((count) => `F.${name}(${holes.slice(0, count).join(", ")})`)];
      }),
  );
}

const CASTS = [
  "string",
  "int",
  "bigint",
  "double",
  "decimal(12,1)",
  "date",
  "boolean",
  "array<string>",
  "array<bigint>",
];

const WRITTEN: Record<string, Template[]> = {
  arithmetic: ["plus", "minus", "times", "div", "mod", "bitwiseAND"].map((name) => `{column number}.${name}({number})`),
  dates: ["{column time}.plus({int})", "{column time}.minus({int})", "{column time}.minus({time})"],
  comparisons: ["eq", "gt", "eqNullSafe", "isIn"].map((name) => `{column}.${name}({same})`),
  logic: ["{column boolean}.and({boolean})", "{column boolean}.or({boolean})", "{column}.between({same}, {same})"],
  matching: ["{column text}.like({text})", "{column text}.startsWith({text})", "{column text}.substr({int}, 2)"],
  getItem: ["{column array}.getItem(0)", '{column map}.getItem("a")'],
  getField: ["x", "label", "_1"].flatMap((name) => [`{struct}.getField("${name}")`, `{array}.getField("${name}")`]),
  cast: CASTS.flatMap((type) => [`{column}.cast("${type}")`, `{column}.tryCast("${type}")`]),
  when: ["F.when({column boolean}, {any})", "F.when({column}.isNull(), {same}).otherwise({same})"],
  struct: ['F.struct({column}.as("x"), {column}.as("y"))'],
  lit: ["F.lit({value})", "F.lit([1, null])", "F.lit({ a: 1, b: null })", 'F.lit(new Map([["a", 1]]))'],
  udf: ["F.udf((x: unknown) => (x === null ? null : 1), t.number)({column})", 'F.udf(() => 2n ** 60n, "bigint")()'],
  transform: ["(x) => x", "(x) => x.plus(1)", "(x) => x.isNull()", "(x, i) => F.array(x, i)", "() => {column}"].map(
    (body) => `F.transform({array}, ${body})`,
  ),
  filter: ["F.filter({array}, (x) => x.isNull())"],
  exists: ["F.exists({array}, (x) => x.gt(1))", "F.forall({array}, (x) => x.gt(0))"],
  array_sort: ["F.array_sort({array})"],
  zip_with: ["F.zip_with({array}, {array}, (x) => x)", "F.zip_with({array}, {array}, (x, y) => F.array(y))"],
  map_filter: ["F.map_filter({map}, (key) => key.isNotNull())"],
  transform_values: ["F.transform_values({map}, (key) => key)", "F.transform_keys({map}, (key) => key)"],
  trunc: ['F.date_trunc("day", {time})', 'F.trunc({time}, "year")', "F.date_trunc({column text}, {time})"],
  to_json: ["F.to_json({struct})", "F.to_json({collection})", "F.to_csv({struct})"],
  from_json: ["t.record(t.string, t.array(t.number))", "t.type({ a: t.array(t.Int), b: t.string })"].map(
    (codec) => `F.from_json({column text}, ${codec})`,
  ),
  count_distinct: ["F.count_distinct({column})"],
};

export const TEMPLATES: ReadonlyMap<string, readonly Template[]> = new Map([...declared(), ...Object.entries(WRITTEN)]);

/** Fills the holes with terms and constants. It gives nothing if there is no term of a kind that it needs. */
export function fill(template: Template, terms: readonly Term[], dice: Dice): string | undefined {
  let first: readonly string[] | undefined;
  let isComplete = true;
  const source = template.replace(/\{(column ?)?(\w*)\}/g, (_, onlyColumns: string | undefined, wanted: string) => {
    const kinds = wanted === "same" ? (dice.below(6) === 0 ? undefined : first) : KINDS[wanted];
    const constants =
      CONSTANTS[wanted === "int" ? "number" : wanted === "same" && first === NUMBERS ? "number" : wanted];
    const odds = wanted === "value" ? 7 : first ? 4 : 1;
    if (!onlyColumns && constants && dice.below(10) < odds) return dice.pick(constants);
    const term = dice.pick(terms.filter(({ kind }) => kinds?.includes(kind) ?? true)) as Term | undefined;
    if (term) first ??= [NUMBERS, TIMES].find((family) => family.includes(term.kind)) ?? [term.kind];
    else isComplete = false;
    return term?.source ?? "";
  });
  return isComplete ? source : undefined;
}
