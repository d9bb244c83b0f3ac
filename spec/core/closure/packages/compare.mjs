/** Runs the cases that are named on the command line, and prints a line of JSON for each way of using each package. */
import { createRequire } from "node:module";
import { inspect } from "node:util";
import { cases } from "./cases.mjs";

const [lineal, style, ...names] = process.argv.slice(2);
const require = createRequire(import.meta.url);
const { Session } = require(lineal);
const show = (value) => inspect(value, { depth: null, breakLength: Infinity });

for (const name of names) {
  const { input, use, configure } = cases[name];
  const loaded = style === "require" ? require(name) : await import(name);
  const hasNamedExports = ["zod", "lodash-es", "immutable"].includes(name);
  const exports = hasNamedExports ? loaded : (loaded.default ?? loaded);
  const session = Session.builder().master("local[1]").create();
  const warnings = [];
  session.on("warning", ({ message }) => warnings.push(message));

  // The second round finds the package's caches filled by the first.
  for (const round of ["fresh", "used", ...(configure ? ["configured"] : [])]) {
    if (round === "configured") await configure(exports);
    const f = use(exports);
    const got = await (async () => session.parallelize(input, 2).map(f).collect())().then(show, String);
    const expected = show(input.map((record) => f(record)));
    console.log(JSON.stringify({ name, round, got, expected, warnings: warnings.splice(0) }));
  }
  await session.stop();
}
