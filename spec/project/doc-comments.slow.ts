/**
 * Each `@example` in a doc comment must type-check and run. In it, `session`, `trips`, io-ts as `t`, and the exports of
 * `lineal` and `lineal/functions` are at hand, and it may import more. In a line `expression; // literal`, the two must be equal.
 */
import { execFile } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import * as lineal from "lineal";
import * as functions from "lineal/functions";
import { afterAll, expect, it } from "vitest";
import { publicItems, ROOT } from "./public-api";

const items = publicItems();
const examples = items.flatMap(({ name, examples }) => examples.map((code) => ({ name, code })));

// Inside the package, so that "lineal" resolves.
const workspace = join(ROOT, ".cache", `doc-comments-${process.pid}`);
afterAll(() => rmSync(workspace, { recursive: true, force: true }));

const IMPORT = /^import .*\n/gm;
const CLAIM = /^(?!const |let )(\S.*); \/\/ ([[{"\d-].*|true|false|null|undefined)$/gm;
const TRIPS = /^const trips = .*?;$/ms.exec(examples.find(({ name }) => name === "lineal.DataFrame")!.code)![0];

const CORE = new Set(Object.keys(lineal));
const FUNCTIONS = new Set(Object.keys(functions));

function moduleOf(code: string): string {
  const imports = code.match(IMPORT)?.join("") ?? "";
  const used = [...new Set(`Session ${code}`.match(/(?<![.\w])(?!typeof)\w+/g))].filter(
    (name) => !imports.match(/\w+/g)?.includes(name),
  );
  return `${imports}
    import { deepStrictEqual } from "node:assert";
    import * as t from "io-ts";
    import { ${used.filter((name) => CORE.has(name))} } from "lineal";
    import { ${used.filter((name) => FUNCTIONS.has(name) && !CORE.has(name))} } from "lineal/functions";
    export default async function (session: Session) {
      ${TRIPS}
      {\n${code.replace(IMPORT, "").replace(CLAIM, "deepStrictEqual($1, $2);")}\n}
    }`;
}

const fileOf = (name: string, index: number) => `${index}-${name.replace(/\W+/g, "-")}.mts`;
const node = (...args: string[]) =>
  promisify(execFile)(process.execPath, args, { cwd: workspace }).catch((error) => error);

it("every public function, class and method has a doc comment", () => {
  expect(items.filter(({ doc }) => !doc).map(({ name }) => name)).toEqual([]);
  expect(items.map(({ name }) => name)).toEqual(expect.arrayContaining(["lineal.RDD.collect", "lineal/fp.DF.select"]));
});

it("the examples type-check, run, and give what they say", async () => {
  mkdirSync(workspace, { recursive: true });
  const files = examples.map(({ name }, index) => fileOf(name, index));
  examples.forEach(({ code }, index) => writeFileSync(join(workspace, files[index]!), moduleOf(code)));
  writeFileSync(
    join(workspace, "main.mts"),
    `import { Session } from "lineal";
     const session = Session.builder().master("local[2]").create();
     console.log = () => {};
     for (const file of ${JSON.stringify(files)}) {
       await (await import("./" + file)).default(session).catch((error: unknown) => console.error(file, error));
     }
     await session.stop();
     process.stdout.write("done");`,
  );
  const compilerOptions = { strict: true, noEmit: true, module: "nodenext", types: ["node"], skipLibCheck: true };
  writeFileSync(join(workspace, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.mts"] }));

  expect.soft((await node(require.resolve("typescript/bin/tsc"), "-p", ".")).stdout).toBe("");
  const { stdout, stderr } = await node("--import", "tsx", "main.mts");
  expect({ stdout, stderr }).toEqual({ stdout: "done", stderr: "" });
  expect(examples.filter(({ code }) => code.match(CLAIM)).length).toBeGreaterThan(50);
});
