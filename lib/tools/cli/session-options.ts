import type { ConfigKey } from "../../base/config/configuration.js";
import { UsageError } from "../../base/errors/lineal-error.js";
import { listFiles } from "../../base/files/listing.js";
import { Session } from "../../session/session.js";
import { assignments, CommandLineError } from "./command.js";

/** The options of every command that has a session. */
export const SESSION_OPTIONS = {
  master: { type: "string" },
  conf: { type: "string", multiple: true },
  table: { type: "string", short: "t", multiple: true },
} as const;

export const SESSION_HELP = `  -t, --table name=path   Make a file, a folder or a glob a view. Repeat it for more.
      --master master     local[*] (the default), local[N], local, processes[N] or inline
      --conf key=value    Change a setting. Repeat it for more.
  -h, --help              Print this`;

const FORMATS = new Map([
  ["csv", "csv"],
  ["tsv", "csv"],
  ["json", "json"],
  ["jsonl", "json"],
  ["ndjson", "json"],
  ["parquet", "parquet"],
  ["txt", "text"],
]);

/** The format of a `format:path`, or else the one that the first file's extension names. */
async function sourceOf(given: string): Promise<{ format: string; path: string }> {
  const [, format, path] = /^(csv|json|parquet|text):(.+)$/s.exec(given) ?? [];
  if (format && path) return { format, path };
  for (const file of await listFiles(given)) {
    const found = FORMATS.get(/\.(\w+?)(?:\.gz)?$/i.exec(file.path)?.[1]!.toLowerCase() ?? "");
    if (found) return { format: found, path: given };
  }
  throw new CommandLineError(`The name ${given} does not tell its format. Put that first, as in csv:${given}.`);
}

function open(name: string, master: string | undefined, settings: readonly [string, string][]): Session {
  try {
    const builder = Session.builder().appName(name);
    for (const [key, value] of settings) builder.config(key as ConfigKey, value); // It checks the key.
    return (master === undefined ? builder : builder.master(master)).getOrCreate();
  } catch (error) {
    throw error instanceof UsageError ? new CommandLineError(error.message) : error;
  }
}

/** Runs `work` in the session that the options describe, and stops it afterwards. */
export async function withSession(
  name: string,
  options: { master?: string | undefined; conf?: string[] | undefined; table?: string[] | undefined },
  work: (session: Session) => Promise<void>,
): Promise<void> {
  const tables = assignments("table", options.table);
  const session = open(name, options.master, assignments("conf", options.conf));
  try {
    for (const [view, given] of tables) {
      const { format, path } = await sourceOf(given);
      (await session.read.format(format).load(path)).createTempView(view);
    }
    await work(session);
  } finally {
    await session.stop();
  }
}
