// LINEAL_SEED and LINEAL_ROUNDS make another run, or a longer one.
import { expect, it } from "vitest";
import { testSession } from "../people.ts";
import { Dice, TEMPLATES } from "./expressions.ts";
import { judge } from "./judge.ts";
import { Generator, type Pipeline } from "./pipelines.ts";

const session = testSession();
session.conf.set("sql.shuffle.partitions", 1);
const [seed, rounds] = [Number(process.env.LINEAL_SEED ?? 1), Number(process.env.LINEAL_ROUNDS ?? 1)];

it(
  "gives rows that fit the type that the compiler gives each random pipeline",
  { timeout: rounds * 300_000 },
  async () => {
    const generator = new Generator(session, new Dice(seed));
    const pipelines: Pipeline[] = [];
    for (let round = 0; round < rounds; round++) {
      for (const name of TEMPLATES.keys()) pipelines.push(...(await generator.calls(name)));
      for (let i = 0; i < 100; i++) pipelines.push(await generator.pipeline(1 + (i % 4)));
    }
    const planted: Pipeline[] = [
      { source: 'left.select("int")', rows: [{ int: null }] },
      { source: 'left.select("recordE")', rows: [{ recordE: new Map() }] },
      { source: 'left.select("ints")', rows: [{ ints: [1n] }] },
    ];
    const { checked, lies } = judge([...planted, ...pipelines]);
    expect(lies.slice(planted.length)).toEqual([]);
    expect(lies.map((lie) => lie.split(":")[0])).toEqual(planted.map(({ source }) => source));
    expect(checked.length).toBeGreaterThan(0.7 * pipelines.length);
    const called = new Set(checked.flatMap(({ source }) => source.match(/F\.\w+/g) ?? []));
    expect(called.size).toBeGreaterThan(350);
  },
);
