import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { drawTable } from "#lib/tables/dataframe/actions/table-text";
import { takeEntry } from "#lib/tools/shell/grammar";
import { SQL } from "#lib/tools/shell/sql-script";
import { ownFolder } from "../../support/backends";

it("runs TypeScript with imports, and lets a name be declared again in any way", () => {
  const own = join(ownFolder(), "own.mts");
  writeFileSync(own, "const two: number = 2; export const twice = (n: number) => n * two;");
  const script: [code: string, printed?: string][] = [
    ['import { type RDD, HashPartitioner as Hash } from "lineal"'],
    ['import path, * as whole from "node:path"; import "fp-ts/lib/Option.js"'],
    ['import type { Option } from "fp-ts/Option"'],
    [
      '[new Hash(2) instanceof HashPartitioner, path.sep === whole.sep, typeof (await import("node:os")).EOL]',
      "[ true, true, 'string' ]",
    ],
    ["enum Unit { Mile, Km }\nexport const f = <T,>(x: T): T => x\nf(Unit.Km as number)", "1"],
    ["function f(n: number) { return n + 1 }\nf(1)", "2"],
    ["var f = 3, g = 4\nconst { g, h = 6 } = { g: 5 }; [f, g, h]", "[ 3, 5, 6 ]"],
    ["class g { constructor(readonly n: number) {} }\nlet h = new g(7); h", "g { n: 7 }"],
    ["const numbers: RDD<number> = session\n  .range(0, 2, 1, 2)\n\n  // more\n  .map((n) => n + h.n)"],
    [
      "[await numbers.collect(), numbers, session]",
      "[ [ 7, 8 ], RDD[map #1, 2 partitions], Session[lineal shell on local[1]] ]",
    ],
    ["{ a: 1 }", "{ a: 1 }"],
    ["{ f, h }\n{ ...h }\n{ f }\n{ f++; f }", "{ f: 3, h: g { n: 7 } } { n: 7 } { f: 3 } 4"],
    ['import { Row, count as tally } from "lineal/functions"; tally === F.count', "true"],
    [`import { twice } from ${JSON.stringify(own)}; await numbers.map(twice).collect()`, "[ 14, 16 ]"],
    [
      "const seen = session.counter(); seen.add(2); [seen, session.broadcast([1])]",
      "[ Accumulator[2], Broadcast[[ 1 ]] ]",
    ],
  ];
  const input = script.map(([code]) => code).join("\n");
  const { stdout, stderr } = spawnSync(process.execPath, ["dist/tools/cli/main.js", "shell", "--master", "local[1]"], {
    input: `${input}\nimport { explod } from "lineal/functions"`,
    encoding: "utf8",
  });
  expect(stderr).toMatch(/^SyntaxError: "lineal\/functions" has no export "explod". Did you mean "explode"/);
  expect(stdout.replace(/\s+/g, " ").trim()).toBe(script.flatMap(([, output]) => output ?? []).join(" "));
});

it("ends SQL at a semicolon that is neither text nor a comment", () => {
  const entry = (text: string) => takeEntry(text.split("\n"), "", SQL);
  for (const open of ["SELECT ';'", "SELECT 'a\\';", "SELECT 1 -- ;", "SELECT 1; /* ;", "SELECT `;"])
    expect(entry(open)).toBeUndefined();
  expect(entry("SELECT 1 /* ' */\n; -- '\nSELECT")).toBe("SELECT 1 /* ' */\n; -- '");
});

it("narrows the widest columns of a table first, and names those that it leaves out", () => {
  const draw = (room: number) =>
    drawTable(["id", "text", "名前"], [["1", "x".repeat(40), "語".repeat(20)]], 0, room).split("\n");
  expect(draw(36)[3]).toBe("|1  |xxxxxxxxxxx...|語語語語語... |");
  expect(draw(30).slice(3, 6)).toEqual([
    "|1  |xxxxxxxxxxxxxxxxxxxxx...|",
    "+---+------------------------+",
    "1 more column does not fit...",
  ]);
});
