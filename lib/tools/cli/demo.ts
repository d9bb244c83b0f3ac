import { Session } from "../../session/session.js";
import { type Command, CommandLineError, parseCommandLine } from "./command.js";
import { sampleJob } from "./sample-job.js";
import { announce, portOf, SERVING_HELP, SERVING_OPTIONS } from "./serving.js";

const help = `Usage: lineal demo [options]

Counts some words, and opens the UI in teaching mode. Destroy a cached partition, a shuffle file or an executor, run
the job again, and see what is computed.

Options:
${SERVING_HELP}
`;

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, SERVING_OPTIONS);
  if (positionals.length > 0) throw new CommandLineError(`lineal demo takes only options, not "${positionals[0]}".`);
  const port = portOf(values.port);
  const session = Session.builder().appName("word count").master("local[2]").create();
  const { url } = await session.ui({ port, teaching: true });
  await sampleJob(session);
  announce("The demo", url, values);
}

export const command: Command = { help, run };
