import type { ConfigKey } from "../../base/config/configuration.js";
import { UsageError } from "../../base/errors/lineal-error.js";
import { Session } from "../../session/session.js";
import { assignments, CommandLineError } from "./command.js";
import { createView, tableOptions } from "./tables.js";

/** The options of every command that has a session. */
export const SESSION_OPTIONS = {
  master: { type: "string" },
  conf: { type: "string", multiple: true },
  table: { type: "string", short: "t", multiple: true },
} as const;

export const SETTINGS_HELP = `      --master master     local[*] (the default), local[N], local, processes[N] or inline
      --conf key=value    Change a setting. Repeat it for more.
  -h, --help              Print this`;

export const SESSION_HELP = `  -t, --table name=path   Make a file, a folder, a glob or a URL a view. Repeat it for more.
${SETTINGS_HELP}`;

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
  const tables = tableOptions(options.table);
  const session = open(name, options.master, assignments("conf", options.conf));
  try {
    for (const table of tables) await createView(session, table);
    await work(session);
  } finally {
    await session.stop();
  }
}
