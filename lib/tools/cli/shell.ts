import { inspect } from "node:util";
import { RDD } from "../../core/rdd/rdd.js";
import type { Session } from "../../session/session.js";
import { resumed, TYPESCRIPT } from "../shell/cell.js";
import { completeCode } from "../shell/completion.js";
import { evaluate } from "../shell/evaluation.js";
import { installGlobals } from "../shell/globals.js";
import { COMMAND, takeEntry } from "../shell/grammar.js";
import { prompt } from "../shell/prompt.js";
import { type Command, CommandLineError, describeFailure, parseCommandLine } from "./command.js";
import { SESSION_HELP, SESSION_OPTIONS, withSession } from "./session-options.js";
import { isStandardInput, tableOptions } from "./tables.js";

const help = `Usage: lineal shell [options]

A TypeScript prompt with top-level await and import. These are ready to use: session, everything in "lineal" and in
"lineal/functions" (also as F), io-ts as t, and require. Input from a pipe runs as a script.

Options:
${SESSION_HELP}
`;

const report = (error: unknown): void => void process.stderr.write(`${describeFailure(error)}\n`);

async function runAndPrint(code: string): Promise<unknown> {
  const value = await evaluate(code);
  const colors = process.stdout.isTTY && process.stdout.hasColors();
  const text = value instanceof RDD ? value.toDebugString().trimEnd() : inspect(value, { colors });
  if (value !== undefined) process.stdout.write(`${text}\n`);
  return value;
}

function interactive(session: Session): Promise<void> {
  process.stdout.write('Lineal. Try: await session.sql("SELECT 1 + 1").show(). Type .help for more, or .exit.\n');
  /** A chain that is typed, and not pasted, has run before its next line comes. So that line goes on from this. */
  let chain: string | undefined;
  return prompt(session, {
    name: "lineal",
    historyFile: ".lineal_history",
    grammar: TYPESCRIPT,
    complete: completeCode,
    report,
    async run(typed) {
      const code = chain !== undefined && /^\s*\.(?!\d)/.test(typed) ? chain + typed : typed;
      chain = undefined;
      const value = await runAndPrint(code);
      if (value !== undefined) Reflect.set(globalThis, "_", value);
      chain = resumed(code) ?? (value === undefined ? undefined : "globalThis._");
    },
  });
}

async function piped(): Promise<void> {
  const lines: string[] = [];
  let partial = "";
  const run = (code: string): Promise<unknown> =>
    runAndPrint(code).catch((error: unknown) => (report(error), (process.exitCode = 1)));
  /** Gives false once the script has asked to leave. */
  async function runWhatIsWhole(): Promise<boolean> {
    for (let entry; (entry = takeEntry(lines, partial, TYPESCRIPT)) !== undefined;) {
      if (COMMAND.exec(entry)?.[1] === "exit") return false;
      await run(entry);
    }
    return true;
  }
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    for (const line of `${partial}${chunk}`.split("\n")) lines.push(line);
    partial = lines.pop()!;
    if (!(await runWhatIsWhole())) return;
  }
  lines.push(partial);
  partial = "";
  if (await runWhatIsWhole()) await run(lines.join("\n"));
}

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, SESSION_OPTIONS);
  if (positionals.length > 0) throw new CommandLineError(`shell takes only options, not "${positionals[0]}".`);
  if (tableOptions(values.table).some(isStandardInput)) {
    throw new CommandLineError("The shell reads its commands from standard input, so no table can come from there.");
  }
  await withSession("lineal shell", values, (session) => {
    installGlobals(session);
    return process.stdin.isTTY ? interactive(session) : piped();
  });
  // A timer or a server that was started at the prompt must not keep it from ending.
  if (process.stdin.isTTY) process.exit();
}

export const command: Command = { help, run };
