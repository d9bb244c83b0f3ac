import { readFile } from "node:fs/promises";
import { text as readAll } from "node:stream/consumers";
import { IOError } from "../../base/errors/lineal-error.js";
import type { Session } from "../../session/session.js";

import { fitTablesToTerminal, prompt } from "../shell/prompt.js";
import { commandFor, completeSql, SQL, statementsOf } from "../shell/sql-script.js";
import { assignments, type Command, CommandLineError, describeFailure, parseCommandLine } from "./command.js";
import { destinationOf } from "./results.js";
import { SESSION_HELP, SESSION_OPTIONS, withSession } from "./session-options.js";
import { isStandardInput, tableOptions } from "./tables.js";

const help = `Usage: lineal sql "<statements>" [options]
       lineal sql -f <file> [options]

Runs Spark SQL. Statements are separated by semicolons, and come from standard input if none are given.
At a terminal, that is a prompt.

  lineal sql "SELECT zone, sum(fare) FROM trips GROUP BY ALL" --table trips=trips.csv
  lineal sql "SELECT count(*) FROM 'trips.csv'"
  cat trips.csv | lineal sql "SELECT max(fare) FROM t" --table t=-

Options:
  -f, --file file         Read the statements from a file
  -p, --param name=value  Give :name a value, as text. Repeat it for more.
      --format format     table (the default), csv, json or jsonl; with --output, also parquet, arrow or avro
      --rows count        The most rows that a table shows (1000)
  -o, --output path       Save the last result. A name such as out.csv makes one file; any other, a folder.
      --mode mode         If the output exists: error (the default), overwrite, ignore, or for a folder, append
${SESSION_HELP}
`;

const OPTIONS = {
  ...SESSION_OPTIONS,
  file: { type: "string", short: "f" },
  param: { type: "string", short: "p", multiple: true },
  format: { type: "string" },
  rows: { type: "string" },
  output: { type: "string", short: "o" },
  mode: { type: "string" },
} as const;

async function scriptOf(given: readonly string[], file: string | undefined): Promise<string> {
  if (given.length + Number(file !== undefined) > 1) {
    throw new CommandLineError("Give the statements once: as one argument, in quotes, or with -f.");
  }
  if (given[0] !== undefined) return given[0];
  if (file === undefined || file === "-") return process.stdin.isTTY && !file ? "" : readAll(process.stdin);
  try {
    return new TextDecoder().decode(await readFile(file));
  } catch (cause) {
    throw new IOError("CANNOT_READ_FILE", `Cannot read ${file}: ${(cause as Error).message}.`, { cause });
  }
}

function interactive(session: Session, runScript: (script: string) => Promise<void>): Promise<void> {
  process.stdout.write("Lineal SQL. End each statement with a semicolon. Type .help for more, or .exit.\n");
  return prompt(session, {
    name: "sql",
    historyFile: ".lineal_sql_history",
    grammar: SQL,
    commandFor,
    run: runScript,
    complete: (before) => completeSql(session, before),
    report: (error) => void process.stderr.write(`${describeFailure(error)}\n`),
  });
}

async function run(args: readonly string[]): Promise<void> {
  // SQL that begins with a comment would be taken for an option.
  const { values, positionals } = parseCommandLine(
    args.map((arg) => (/^--[^=\s]*\s/.test(arg) ? ` ${arg}` : arg)),
    OPTIONS,
  );
  const destination = destinationOf(values);
  const parameters = Object.fromEntries(assignments("param", values.param));
  if (positionals.length === 0 && (values.file ?? "-") === "-" && tableOptions(values.table).some(isStandardInput)) {
    throw new CommandLineError("Standard input holds a table, so give the statements as an argument or with -f.");
  }
  async function runAll(session: Session, statements: readonly string[]): Promise<void> {
    for (const [index, statement] of statements.entries()) {
      const result = await session.sql(statement, parameters).ready();
      const isLast = index === statements.length - 1;
      // A table is for people, who want to see every result. Anything else is data, and holds only the last.
      if (result.columns.length > 0 && (isLast || destination.takesEvery)) await destination.deliver(result);
      else if (isLast && values.output !== undefined)
        throw new CommandLineError("The last statement has no rows to save.");
    }
  }

  if (process.stdin.isTTY && positionals.length === 0 && values.file === undefined && values.output === undefined) {
    return withSession("lineal sql", values, (session) =>
      interactive(session, (script) => runAll(session, statementsOf(script))),
    );
  }
  const statements = statementsOf(await scriptOf(positionals, values.file));
  if (statements.length === 0) throw new CommandLineError('There is no SQL to run. See "lineal sql --help".');
  await withSession("lineal sql", values, (session) => {
    if (session.conf.get("ui.tableWidth") === undefined) fitTablesToTerminal(session);
    return runAll(session, statements);
  });
}

export const command: Command = { help, run };
