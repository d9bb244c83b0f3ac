import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";

/** Each layer may import only those after it. */
const LAYERS =
  "cli ui testing fp session sql dataframe formats columns rdd pictures scheduler executor lineage shuffle storage files closure config errors".split(
    " ",
  );

const lib = join(__dirname, "../../lib");
const sources = readdirSync(lib, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));

/** The entry points at the top of lib/ stand between the ways in and the session. */
const rankOf = (file: string) =>
  file.includes(sep) ? LAYERS.indexOf(file.split(sep)[0]!) : LAYERS.indexOf("session") - 0.5;

function importsOf(text: string, file: string): string[] {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.filter(({ fileName }) => fileName.startsWith(".") && !fileName.endsWith(".json"))
    .map(({ fileName }) => relative(lib, join(lib, dirname(file), fileName)).replace(/\.js$/, ".ts"));
}

it("imports point down the layers", () => {
  expect(sources.filter((file) => rankOf(file) < 0)).toEqual([]);
  const upward = sources.flatMap((file) =>
    importsOf(readFileSync(join(lib, file), "utf8"), file)
      .filter((target) => rankOf(target) < rankOf(file))
      .map((target) => `${file} -> ${target}`),
  );
  expect(upward).toEqual([]);
});

it("no files load each other in a cycle", () => {
  const loads = (file: string) =>
    importsOf(readFileSync(join(lib, "../dist", file.replace(/\.ts$/, ".js")), "utf8"), file);
  const [cycles, done] = [[] as string[], new Set<string>()];
  const visit = (file: string, path: string[]): void => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!done.has(file)) loads(file).forEach((next) => visit(next, [...path, file]));
    done.add(file);
  };
  sources.forEach((file) => visit(file, []));
  expect(cycles).toEqual([]);
});
