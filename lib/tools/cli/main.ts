#!/usr/bin/env node
import { didYouMean } from "../../base/errors/suggestion.js";
import { onDemand } from "../../base/on-demand.js";
import { type Command, CommandLineError, describeFailure } from "./command.js";

/** The file `name.ts` beside this one exports `command`, and is loaded only when it is asked for. */
const COMMANDS = new Map([
  ["sql", "Run SQL on files, and print or save the result"],
  ["schema", "Print an io-ts codec for a file or a PostgreSQL table"],
  ["playground", "Open the playground in a browser, or export it as a static site"],
  ["lesson", "List the tutorial's lessons, or run one"],
  ["shell", "Start a TypeScript prompt with a session"],
  ["kernel", "Install the kernel for Jupyter notebooks"],
  ["demo", "Open the teaching UI on a sample job"],
  ["history", "Open the UI on a saved event log, or export it as HTML"],
]);

const HELP = `Usage: lineal <command> [options]

Commands:
${[...COMMANDS].map(([name, summary]) => `  ${name.padEnd(12)}${summary}`).join("\n")}

"lineal <command> --help" lists a command's options, and "lineal --version" prints the version.
`;

async function run([name, ...args]: readonly string[]): Promise<void> {
  if (name === undefined) throw new CommandLineError(`A command is needed.\n\n${HELP.trimEnd()}`);
  if (["--help", "-h", "help"].includes(name)) return void process.stdout.write(HELP);
  if (["--version", "-v"].includes(name)) {
    return void process.stdout.write(`${onDemand<{ version: string }>(module, "../../../package.json")().version}\n`);
  }
  if (!COMMANDS.has(name)) {
    throw new CommandLineError(
      `There is no command "${name}".${didYouMean(name, COMMANDS.keys())} See "lineal --help".`,
    );
  }
  const { command } = onDemand<{ command: Command }>(module, `./${name}.js`)();
  if (args.includes("--help") || args.includes("-h")) process.stdout.write(command.help);
  else await command.run(args);
}

function fail(error: unknown): void {
  process.stderr.write(`lineal: ${describeFailure(error)}\n`);
  process.exitCode = error instanceof CommandLineError ? 2 : 1;
}

// Leaving through `exit`, and not by the signal itself, is what lets the session remove its temporary files.
process.on("SIGINT", () => process.exit(130));
process.on("SIGTERM", () => process.exit(143));
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") fail(error); // A reader such as `head` has seen enough, which is no failure.
  process.exit();
});

run(process.argv.slice(2)).catch(fail);
