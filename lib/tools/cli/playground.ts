import { exportSite, serveSite } from "../playground/site.js";
import { type Command, CommandLineError, parseCommandLine } from "./command.js";
import { announce, portOf, SERVING_HELP, SERVING_OPTIONS } from "./serving.js";

const help = `Usage: lineal playground [options]

Opens the playground, where you write a program in the browser and step through it record by record. It has the
tutorial's lessons.

Options:
      --export folder Write it there as index.html, for any static host or to open from disk
${SERVING_HELP}
`;

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, { ...SERVING_OPTIONS, export: { type: "string" } });
  if (positionals.length > 0)
    throw new CommandLineError(`lineal playground takes only options, not "${positionals[0]}".`);
  if (values.export === undefined) return announce("The playground", await serveSite(portOf(values.port)), values);
  if (values.export === "") throw new CommandLineError("--export needs a folder.");
  if (values.port !== undefined) throw new CommandLineError("--export serves nothing, so it takes no --port.");
  process.stdout.write(`Wrote ${exportSite(values.export)}\n`);
}

export const command: Command = { help, run };
