import { expect, it } from "vitest";
import { circlesIn, type Import, imports, siblingsOf, sources } from "./imports";

/** The entries of each of these folders, from the top layer down. An entry may import only those after it. */
const LAYERS: Record<string, string> = {
  "": "tools libraries functions.ts index.ts session tables core base",
  tools: "cli kernel shell playground ui",
  libraries: "ml graph testing fp arguments.ts",
  tables: "sql streaming dataframe operators planner functions expressions formats columns",
  "tables/planner": "adaptive physical optimizer analysis syntax estimates logical",
  "tables/functions": "aggregates codegen calls scalar",
  core: "rdd pictures scheduler executor lineage shuffle storage closure",
  base: "unbundled.ts platform start-up files config errors on-demand.ts",
};

/**
 * The public classes that give one another, as `df.groupBy().agg()` gives a DataFrame again. The files that such a class
 * is built from may name its type, but never load it.
 */
const FACADES = ["session/session.ts", "core/rdd/rdd.ts"].concat(
  ["dataframe", "column", "window"].map((name) => `tables/dataframe/${name}.ts`),
);

/** `session.ui()` is the one call from below into a tool, which it loads on first use. */
const startsTheUi = ({ from, to }: Import) => from === "session/session.ts" && to === "tools/ui/open-ui.ts";

const layersOf = (folder: string) => LAYERS[folder]?.split(" ");

it("each entry of a layered folder has its place", () => {
  for (const folder of Object.keys(LAYERS)) {
    const prefix = folder && `${folder}/`;
    const entries = sources.filter((file) => file.startsWith(prefix)).map((f) => f.slice(prefix.length).split("/")[0]);
    expect(new Set(entries)).toEqual(new Set(layersOf(folder)));
  }
});

it("imports point down the layers", () => {
  const upward = imports.filter((one) => {
    const { folder, from, to } = siblingsOf(one);
    const layers = layersOf(folder);
    return layers && layers.indexOf(to) < layers.indexOf(from) && !startsTheUi(one);
  });
  expect(upward).toEqual([]);
});

it("no files or folders import each other in a circle, at any depth", () => {
  const edges = imports
    .filter((one) => !(one.isTypeOnly && FACADES.includes(one.to)) && !startsTheUi(one))
    .map(siblingsOf)
    .map(({ folder, from, to }) => [`${folder}/${from}`, `${folder}/${to}`] as const);
  expect(circlesIn(edges)).toEqual([]);
});

/** The only code that a library may load from below the public API, and why that API cannot serve. */
const INTERNALS_OF_LIBRARIES = [
  // The schemas of Zod and Valibot are read, run and shipped exactly as a DataFrame does it, but on bare records.
  "libraries/fp/decode.ts tables/dataframe/schema/codec.ts",
  "libraries/fp/decode.ts tables/dataframe/schema/standard/travel.ts",
  "libraries/fp/decoding.ts tables/dataframe/schema/standard/parsing.ts",
  "libraries/fp/decoding.ts tables/dataframe/schema/standard/travel.ts",
  "libraries/testing/arbitraries/arbitrary-of.ts tables/dataframe/schema/codec.ts",
  "libraries/testing/arbitraries/standard-values.ts tables/dataframe/schema/standard/parsing.ts",
  "libraries/testing/arbitraries/standard-values.ts tables/dataframe/schema/standard/shapes.ts",
  // A check copies and compares values exactly as a shuffle does, with no job.
  "libraries/testing/comparison/equality.ts core/shuffle/key-classes.ts",
  "libraries/testing/copy.ts core/storage/frames.ts",
  "libraries/testing/options.ts base/errors/suggestion.ts",
  // It reorders a shuffle by rewriting requests, whose shape is no part of the API.
  "libraries/testing/pipelines/unreliable-backend.ts core/scheduler/backends/inline.ts",
];

it("libraries run on the public API", () => {
  const internal = imports.filter(
    ({ from, to, isTypeOnly }) => from.startsWith("libraries/") && !isTypeOnly && !/^(libraries\/|[^/]+$)/.test(to),
  );
  expect(internal.map(({ from, to }) => `${from} ${to}`).sort()).toEqual(INTERNALS_OF_LIBRARIES.toSorted());
});

it("finds a circle where there is one", () => {
  const edges = ["ab", "bc", "cb", "ad"].map(([from, to]) => [from!, to!] as const);
  expect(circlesIn(edges)).toEqual(["b -> c -> b"]);
});
