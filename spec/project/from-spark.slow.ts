/** docs/from-spark.md lists exactly the names of the real PySpark that Lineal lacks. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DataFrame } from "lineal";
import * as functions from "lineal/functions";
import { expect, it } from "vitest";
import { pythonTools } from "../cluster/python.mts";

const LIST_NAMES = `
import inspect, json
from pyspark.sql import DataFrame, functions
methods = [name for name in dir(DataFrame) if not name.startswith("_")]
found = inspect.getmembers(functions, inspect.isfunction)
own = [name for name, function in found if function.__module__.startswith("pyspark.") and not name.startswith("_")]
print(json.dumps({"methods": methods, "functions": own}))`;

const pyspark: Record<"methods" | "functions", string[]> = JSON.parse(
  execFileSync(`${pythonTools()}/python`, ["-c", LIST_NAMES], { encoding: "utf8" }),
);
const page = readFileSync(join(__dirname, "../../docs/from-spark.md"), "utf8");

it.each([
  ["DataFrame methods", pyspark.methods, DataFrame.prototype],
  ["Functions", pyspark.functions, functions],
])("%s", (heading, all, ours) => {
  const section = page.split(`\n### ${heading}\n`)[1]!.split("\n#")[0]!;
  const firstCells = [...section.matchAll(/^\|([^|]*)/gm)].map(([, cell]) => cell).join();
  const listed = [...firstCells.matchAll(/`(\w+)`/g)].map(([, name]) => name);
  const lacking = all.filter((name) => !(name in ours));
  expect(listed.sort()).toEqual(lacking.sort());
  expect(section).toContain(`has ${all.length - lacking.length} of PySpark 4.0's ${all.length} `);
});
