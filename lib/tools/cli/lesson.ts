import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { UsageError } from "../../base/errors/lineal-error.js";
import { createScratch } from "../../base/files/scratch.js";
import { readLessons } from "../playground/site.js";
import { type Command, CommandLineError, parseCommandLine } from "./command.js";

const help = `Usage: lineal lesson [number] [exercise] [options]

Runs the program of one of the tutorial's lessons, or its exercise. With no number, lists the lessons.

Options:
      --print         Print the program, and do not run it
  -h, --help          Print this
`;

const PAGES = join(__dirname, "../../../docs/tutorial");

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, { print: { type: "boolean" } });
  const [number, part, extra] = positionals;
  const lessons = readLessons();
  const list = lessons.map((each) => `${String(each.number).padStart(3)}  ${each.title}`).join("\n");
  if (number === undefined)
    return void process.stdout.write(`${list}\n\nRead them with "lineal playground", or in ${PAGES}.\n`);

  const lesson = lessons.find((each) => String(each.number) === number);
  if (!lesson) throw new CommandLineError(`There is no lesson "${number}". These are the lessons:\n\n${list}`);
  const unknown = extra ?? (part === "exercise" ? undefined : part);
  if (unknown !== undefined)
    throw new CommandLineError(`Only "exercise" can follow a lesson's number, not "${unknown}".`);
  const { program, javascript } = part ? lesson.exercise : lesson.example;
  if (values.print) process.stdout.write(program);
  else process.exitCode = runModule(javascript);
}

/** The program lies in a temporary folder, so its imports are resolved for it, from this installation. */
function runModule(javascript: string): number {
  const resolved = javascript.replace(/(?<=^import .* from ")[^"]+/gm, locate);
  const scratch = createScratch();
  const file = join(scratch.path, "lesson.mjs");
  writeFileSync(file, resolved);
  return spawnSync(process.execPath, [file], { cwd: scratch.path, stdio: "inherit" }).status ?? 1;
}

function locate(specifier: string): string {
  try {
    return isBuiltin(specifier) ? specifier : pathToFileURL(createRequire(__filename).resolve(specifier)).href;
  } catch (cause) {
    throw new UsageError(
      "MISSING_DEPENDENCY",
      `This lesson needs ${specifier}. Run: npm install --save-dev ${specifier}`,
      { cause },
    );
  }
}

export const command: Command = { help, run };
