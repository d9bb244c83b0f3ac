import type { Session } from "../../session/session.js";
import type { DataFrame } from "../../tables/dataframe/dataframe.js";
import { codecSource, constantName } from "./codec-source.js";
import { assignments, type Command, CommandLineError, parseCommandLine } from "./command.js";
import { observedShapes, widestShapes } from "./observed-shapes.js";
import { print } from "./printing.js";
import { SESSION_OPTIONS, SETTINGS_HELP, withSession } from "./session-options.js";
import { openFiles, sourceOf } from "./tables.js";

const help = `Usage: lineal schema <path> [options]
       lineal schema <postgresql-url> <table> [options]

Prints an io-ts codec for the rows of a file, a folder, a glob, a URL or a PostgreSQL table.
It reads every row, to see which columns hold nulls and which hold whole numbers beyond 2^53.

  lineal schema trips.csv > trips.ts
  lineal schema json:app.log --name Event
  lineal schema postgresql://localhost/shop orders

Options:
      --name name         What to call the codec. By default it is named after the file or the table.
      --nullable          Let every column hold nulls and bigints, and do not read the rows to find out
      --option key=value  Give the reader an option, such as sheet=Sales. Repeat it for more.
${SETTINGS_HELP}
`;

const OPTIONS = {
  master: SESSION_OPTIONS.master,
  conf: SESSION_OPTIONS.conf,
  name: { type: "string" },
  nullable: { type: "boolean" },
  option: { type: "string", multiple: true },
} as const;

const DATABASE = /^(?:jdbc:postgresql:|postgres(?:ql)?:\/\/)/i;

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, OPTIONS);
  const [source = "", table] = positionals;
  const isDatabase = DATABASE.test(source);
  if (positionals.length !== (isDatabase ? 2 : 1)) {
    throw new CommandLineError('Give one path, or a PostgreSQL URL and a table. See "lineal schema --help".');
  }
  if (values.name !== undefined && !/^\p{Lu}[\p{ID_Continue}$]*$/u.test(values.name)) {
    throw new CommandLineError(`--name takes an identifier that begins with a capital letter, not "${values.name}".`);
  }
  const options = Object.fromEntries(assignments("option", values.option));
  const open = (session: Session): Promise<DataFrame> =>
    table === undefined ? openFiles(session, sourceOf(source), options) : session.read.jdbc(source, table, options);

  await withSession("lineal schema", values, async (session) => {
    const { query } = await open(session);
    const shapes = values.nullable ? widestShapes(query) : await observedShapes(query);
    await print(
      codecSource(values.name ?? constantName(table?.split(".").at(-1) ?? sourceOf(source).path), query.schema, shapes),
    );
  });
}

export const command: Command = { help, run };
