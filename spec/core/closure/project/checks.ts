import { inspect } from "node:util";
import { Base, double } from "cjs-kit";
import * as kit from "cjs-kit";
import { Session } from "lineal";
import { type Closure, refused, travelling } from "./cases.ts";
import { explode, Shape, Triangle } from "./library.ts";

export interface Options {
  /** Cases that only some toolchains can express. */
  readonly extra?: Record<string, () => Closure>;
  readonly minified?: boolean;
}

const INPUT = [1, 2, 3];
const show = (value: unknown) => inspect(value, { depth: null, breakLength: Infinity });

const withPackages: Record<string, () => Closure> = {
  "a CommonJS package": () => {
    class Derived extends Base {}
    const derived = new Derived();
    return async (n) => [await double(n), await kit.double(n), derived.kind(), derived instanceof kit.Base];
  },
};

/** Runs every case on real threads. The report lists what went wrong, and where an error was said to be. */
export async function check({ extra = {}, minified = false }: Options) {
  const session = Session.builder().master("local[2]").create();
  const numbers = session.parallelize(INPUT, 2);
  const problems: string[] = [];
  const expect = async (name: string, actual: () => unknown, expected: unknown) => {
    const got = await Promise.resolve().then(actual).then(show, String);
    if (got !== show(expected)) problems.push(`${name}: got ${got}, expected ${show(expected)}`);
  };

  const cases = Object.entries({ ...travelling, ...withPackages, ...extra });
  for (const [name, make] of cases) {
    const original = make();
    const expected = await Promise.all(INPUT.map((n) => original(n)));
    await expect(name, () => numbers.mapAsync(make() as (n: number) => Promise<unknown>).collect(), expected);
  }

  const anRdd = {
    code: "UNSHIPPABLE_VALUE",
    says: ['"numbers"', "an RDD"],
    run: (define: (f: Closure) => unknown) => define(() => numbers.count()),
  };
  for (const [name, { code, says, run }] of Object.entries({ ...refused, anRdd })) {
    const required = says.filter((words) => !(minified && words.startsWith('"')));
    try {
      run((f) => numbers.map(f));
      problems.push(`${name}: was not refused`);
    } catch (thrown) {
      const error = thrown as Error & { code: string };
      if (error.code !== code || !required.every((words) => error.message.includes(words)))
        problems.push(`${name}: ${error.code} ${error.message}`);
    }
  }

  const triangles = session.parallelize([new Triangle(1), new Triangle(2)], 2);
  const regrown = async () => {
    const moved = triangles.map((shape) => Triangle.of(shape.size + 1)).repartition(2);
    const results = await moved.filter((shape) => shape instanceof Shape).collect();
    return results.map((shape) => [shape instanceof Triangle, shape.describe()]).sort();
  };
  await expect(
    "instances as records",
    regrown,
    [2, 3].map((size) => [true, new Triangle(size).describe()]),
  );

  const failure = await numbers
    .map((n) => explode(n))
    .collect()
    .catch((error) => error);
  await session.stop();
  const place = (text: string) => /library\.ts:\d+/.exec(text)?.[0];
  return { cases: cases.length, problems, places: [place(failure.message), place(failure.cause.stack)] };
}
