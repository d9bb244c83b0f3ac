/**
 * Runs the code in the docs. Each `ts` block is a whole program, unless it is marked `ts fragment`. It must type-check,
 * exit with 0 in an empty folder, and print what a `text` block after the line "Output:" says. An SVG file that it
 * writes must equal its namesake in docs/images; with UPDATE_PICTURES=1, it replaces that.
 */
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { transformSync } from "esbuild";
import { afterAll, describe, expect, it } from "vitest";

const root = join(__dirname, "../..");
// Inside the package, so that "lineal" resolves.
const workspace = join(root, ".cache", `docs-${process.pid}`);
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"), { recursive: true, encoding: "utf8" }).map((name) => join("docs", name)),
].filter((name) => name.endsWith(".md"));
const BLOCK = /^```ts\n(.*?)^```\n(?:\s*(?:<details>\s*<summary>[^<]*<\/summary>\s*)?Output:\s*```text\n(.*?)^```)?/gms;
const run = (args: string[], cwd: string) =>
  promisify(execFile)(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: "1", FORCE_COLOR: undefined } });

const programs = pages.flatMap((page) => {
  const text = readFileSync(join(root, page), "utf8");
  return [...text.matchAll(BLOCK)].map(({ 1: code, 2: output, index }) => {
    const name = `${page}:${text.slice(0, index).split("\n").length}`;
    return { name, code: code!, output, folder: join(workspace, name.replace(/\W/g, "-")) };
  });
});

for (const { folder, code } of programs) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}.mts`, code);
}
afterAll(() => rmSync(workspace, { recursive: true, force: true }));

describe("the code in the docs", () => {
  it("type-checks", async () => {
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: "nodenext",
      target: "es2023",
      types: ["node"],
      skipLibCheck: true,
    };
    writeFileSync(join(workspace, "tsconfig.json"), JSON.stringify({ compilerOptions, include: ["*.mts"] }));
    const { stdout } = await run([require.resolve("typescript/bin/tsc"), "-p", "."], workspace).catch((error) => error);
    expect(stdout).toBe("");
    expect(programs.length).toBeGreaterThan(10);
  });

  it.each(programs.map((program) => [program.name, program] as const))(
    "runs: %s",
    async (_, { code, output, folder }) => {
      // With its source map, so that call sites are those of the block, in a file named example.ts.
      const compiled = transformSync(code, {
        loader: "ts",
        format: "esm",
        target: "node20",
        sourcemap: "inline",
        sourcefile: "example.ts",
      });
      writeFileSync(join(folder, ".example.mjs"), compiled.code);
      const { stdout } = await run(["--enable-source-maps", ".example.mjs"], folder);
      expect(tidy(stdout)).toBe(tidy(output ?? stdout));
      for (const name of readdirSync(folder).filter((file) => file.endsWith(".svg"))) {
        const [drawn, kept] = [readFileSync(join(folder, name), "utf8"), join(root, "docs/images", name)];
        if (process.env["UPDATE_PICTURES"]) writeFileSync(kept, drawn);
        expect(
          drawn === readFileSync(kept, "utf8"),
          `docs/images/${name} is current. If not, set UPDATE_PICTURES=1`,
        ).toBe(true);
      }
    },
  );
});

it("each lesson has a program and an exercise, and says what they print", () => {
  const lessons = programs.filter(({ name }) => /tutorial.\d/.test(name));
  const count = pages.filter((page) => /tutorial.\d/.test(page)).length;
  expect(count).toBeGreaterThanOrEqual(15);
  expect(lessons.filter(({ output }) => output?.trim())).toHaveLength(2 * count);
});

const tidy = (text: string) => text.replace(/ +$/gm, "").trim();

const proseOf = (file: string) => readFileSync(file, "utf8").replace(/^```.*?^```/gms, "");

/** The anchors that GitHub gives to a page's headings. */
const anchorsOf = (file: string) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title!
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

function leadsSomewhere(page: string, link: string): boolean {
  const [path, anchor] = link.split("#");
  const file = join(root, path ? join(dirname(page), path) : page);
  return existsSync(file) && (anchor === undefined || anchorsOf(file).includes(anchor));
}

it("every link in the docs leads to a file, and to a heading if it names one", () => {
  const broken = [...pages, "CONTRIBUTING.md", "CHANGELOG.md"].flatMap((page) =>
    [
      ...proseOf(join(root, page))
        .replace(/`[^`\n]*`/g, "")
        .matchAll(/\]\((?!https?:)([^)\s]+)/g),
    ]
      .filter(([, link]) => !leadsSomewhere(page, link!))
      .map(([, link]) => `${page} -> ${link}`),
  );
  expect(broken).toEqual([]);
});
