/** Runs the program of a lesson, or its exercise, straight from the lesson's page: `npm run lesson 5 exercise`. */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

const here = fileURLToPath(new URL(".", import.meta.url));
const [number, part] = process.argv.slice(2);
const pages = readdirSync(here)
  .filter((name) => /^\d+-.*\.md$/.test(name))
  .sort((a, b) => parseInt(a) - parseInt(b));
const page = pages.find((name) => name.startsWith(`${number}-`));

if (page === undefined || (part !== undefined && part !== "exercise")) {
  console.error(`Usage: npm run lesson <number> [exercise]\n\n${pages.join("\n")}`);
  process.exit(2);
}

const programs = [...readFileSync(join(here, page), "utf8").matchAll(/^```ts\r?\n(.*?)^```/gms)];
// Inside the package, so that "lineal" resolves.
const folder = join(here, "../../.cache/lessons", page.replace(".md", ""));
const file = join(folder, `${part ?? "example"}.mts`);
mkdirSync(folder, { recursive: true });
writeFileSync(file, programs[part ? 1 : 0]![1]!);

const { status } = spawnSync(process.execPath, ["--import", "tsx", file], { cwd: folder, stdio: "inherit" });
console.error(`\nThe program, and any picture that it drew, are in ${relative(process.cwd(), folder)}.`);
process.exitCode = status ?? 1;
