/** A library that is built on the installed package, with `declaration` on, by the oldest and the newest compiler. */
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { definitionsByName } from "#lib/tables/functions/aggregates/registry";
import * as fp from "lineal/fp";
import * as functions from "lineal/functions";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { install, pack, ROOT, run } from "../support/installed.mts";

const home = mkdtempSync(join(tmpdir(), "lineal-declarations-"));
const folder = join(home, "library");
afterAll(() => rmSync(home, { recursive: true, force: true }));

const COMPILERS = { oldest: "5.4", newest: "latest" };
const TYPE_TESTS = join(ROOT, "spec/tables/dataframe");
const typeTests = readdirSync(TYPE_TESTS).filter((file) => file.endsWith(".types.ts") && !file.startsWith("long-"));

const reexports = (namespace: string, members: object) =>
  Object.keys(members)
    .filter((name) => name !== "default")
    .map((name) => `export const ${namespace.replace(".", "_")}_${name} = ${namespace}.${name};`);

const SOURCES = {
  // Compiled by itself, so that nothing else has loaded `lineal`.
  "columns-only.ts": `
    import { col, desc, sum, Window } from "lineal/functions";
    export const total = sum("fare").as("total");
    export const known = col("tip").isNotNull();
    export const byFare = Window.orderBy(desc("fare"));`,
  "every-function.ts": [
    'import * as F from "lineal/functions";',
    'import * as L from "lineal/fp";',
    ...reexports("F", functions),
    ...reexports("L", fp),
    ...reexports("L.DF", fp.DF),
  ].join("\n"),
  // It sees only the declarations that were written for the library.
  "user.ts": `
    import { expectTypeOf } from "expect-type";
    import type { DataFrame } from "lineal";
    import { addPaid, cents, isGood, joined, total, type Trip, withTax } from "./out/exported.types.js";
    declare const trips: DataFrame<Trip>;
    const result = addPaid(withTax(trips).filter(isGood)).groupBy("tax", "paid", cents("tip")).agg(total);
    expectTypeOf(result.first()).toEqualTypeOf<Promise<{ tax: number; paid: number; cents: number; total: number }>>();
    declare const zones: DataFrame<{ zone: string; tip: number }>;
    expectTypeOf(joined(trips, zones).select("q.zone").first()).toEqualTypeOf<Promise<{ zone: string | null }>>();
    // @ts-expect-error There is no column 'fare'.
    zones.agg(total);`,
};

beforeAll(() => {
  const compilers = Object.entries(COMPILERS).map(([name, version]) => `${name}@npm:typescript@${version}`);
  install(
    folder,
    "--ignore-scripts",
    "@types/node@20",
    "expect-type@1",
    "zod@4",
    "valibot@1",
    ...compilers,
    pack(home),
  );
  for (const [file, text] of Object.entries(SOURCES)) writeFileSync(join(folder, file), text);
  for (const file of typeTests) {
    writeFileSync(
      join(folder, file),
      readFileSync(join(TYPE_TESTS, file), "utf8").replace('"vitest"', '"expect-type"'),
    );
  }
});

describe.each(Object.keys(COMPILERS))("the %s compiler", (compiler) => {
  const compile = (resolution: string, ...files: string[]) =>
    run(
      folder,
      process.execPath,
      `node_modules/${compiler}/bin/tsc`,
      ..."--strict --declaration --emitDeclarationOnly --skipLibCheck --target es2022 --types node --outDir out".split(
        " ",
      ),
      ...["--module", resolution === "bundler" ? "esnext" : resolution, "--moduleResolution", resolution],
      ...files,
    );

  /** Each constant that a file's declarations export, on one line and without the modules that its types come from. */
  function declared(file: string): Map<string, string> {
    const text = readFileSync(join(folder, "out", `${file}.d.ts`), "utf8");
    expect(
      text.match(/(?<=import\(")[^"]+/g)?.filter((from) => !/^(lineal(\/\w+)?|io-ts|fp-ts.*)$/.test(from)),
    ).toEqual([]);
    const constants = text
      .replace(/import\(".*?"\)\./g, "")
      .replace(/\s+/g, " ")
      .split("export declare const ")
      .slice(1);
    return new Map(constants.map((one) => [one.slice(0, one.indexOf(":")), one.trim()]));
  }

  function expectShortTypes() {
    const types = declared("exported.types");
    expect(types.size).toBeGreaterThan(60);
    expect([...types.values()].filter((type) => type.length > 1500 && !type.startsWith("steps:"))).toEqual([]);
    for (const name of ["means", "sums", "eight", "nested", "combined", "melted"]) {
      expect(types.get(name)).toMatch(/^\w+: \([^)]*\) => DataFrame<\{ [^<>]* \}>;$/);
    }
  }

  /** An aggregate that is not typed as one would have its argument refused in `agg`, for being no key. */
  function expectAggregatesMarked() {
    const types = declared("every-function");
    const aggregates = [...definitionsByName].flatMap(([name, { kind }]) =>
      kind === "aggregate" ? (types.get(`F_${name}`) ?? []) : [],
    );
    expect(aggregates.length).toBeGreaterThan(40);
    expect(aggregates.filter((type) => type.includes("SqlFunction<") && !/(true|"aggregate")>;$/.test(type))).toEqual(
      [],
    );
  }

  it("passes the type tests, and writes short declarations that another package can use", () => {
    compile("node16", "every-function.ts", ...typeTests);
    expectShortTypes();
    expectAggregatesMarked();
    compile("node16", "--outDir", "used", "user.ts");
  });

  it("writes them for a bundler too", () => {
    compile("bundler", "exported.types.ts");
    expectShortTypes();
  });

  it("names the types of columns in a program that imports only lineal/functions", () => {
    compile("node16", "columns-only.ts");
    expect([...declared("columns-only").keys()]).toEqual(["total", "known", "byFare"]);
  });
});
