import { readdir, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { IOError } from "../../base/errors/lineal-error.js";
import { LOG_SUFFIX } from "../../session/event-log.js";
import { saveHtml } from "../ui/export.js";
import { readLog } from "../ui/read-log.js";
import { serve } from "../ui/server.js";
import { type Command, CommandLineError, parseCommandLine } from "./command.js";
import { announce, portOf, SERVING_HELP, SERVING_OPTIONS } from "./serving.js";

const help = `Usage: lineal history <log or folder> [options]

Opens the UI on an event log, or on the latest in a folder. A session writes one when eventLog.dir is set.

Options:
      --export file   Write the pages to one HTML file, and serve nothing
${SERVING_HELP}
`;

async function logAt(path: string): Promise<string> {
  const names = await readdir(path).catch(() => undefined);
  if (!names) return path; // It is a file, or else reading it will say what is wrong.
  const paths = names.filter((name) => name.endsWith(LOG_SUFFIX)).map((name) => join(path, name));
  const logs = await Promise.all(paths.map(async (log) => ({ log, time: (await stat(log)).mtimeMs })));
  const [latest] = logs.sort((a, b) => b.time - a.time);
  if (!latest) throw new IOError("PATH_NOT_FOUND", `There is no event log (*${LOG_SUFFIX}) in ${path}.`);
  return latest.log;
}

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, { ...SERVING_OPTIONS, export: { type: "string" } });
  if (positionals.length !== 1)
    throw new CommandLineError('Name one event log, or its folder. See "lineal history --help".');
  const port = portOf(values.port);
  const path = await logAt(positionals[0]!);
  const logged = await readLog(path);
  if (values.export === undefined) return announce(path, (await serve(logged, port)).url, values);
  if (resolve(values.export) === resolve(path))
    throw new CommandLineError("--export would overwrite the event log itself.");
  await saveHtml(logged, values.export);
}

export const command: Command = { help, run };
