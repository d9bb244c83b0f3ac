import { createRequire } from "node:module";
import path from "node:path";
import { Recoverable, start } from "node:repl";
import { inspect } from "node:util";
import * as t from "io-ts";
import * as functions from "../../functions.js";
import * as lineal from "../../index.js";
import { type Command, CommandLineError, describeFailure, parseCommandLine } from "./command.js";
import { evaluate, isUnfinished } from "./evaluation.js";
import { SESSION_HELP, SESSION_OPTIONS, withSession } from "./session-options.js";
import { isStandardInput, tableOptions } from "./tables.js";

const help = `Usage: lineal shell [options]

A JavaScript prompt with top-level await. These are ready to use: session, everything in "lineal" and in
"lineal/functions" (also as F), io-ts as t, and require. Input from a pipe runs as a script.

Options:
${SESSION_HELP}
`;

const report = (error: unknown): void => void process.stderr.write(`${describeFailure(error)}\n`);

function interactive(): Promise<void> {
  process.stdout.write('Lineal. Try: await session.sql("SELECT 1 + 1").show(). Leave with .exit or Ctrl+D.\n');
  const server = start({
    prompt: "lineal> ",
    useGlobal: true,
    ignoreUndefined: true,
    eval(code, _context, _file, done) {
      if (isUnfinished(code)) return done(new Recoverable(new SyntaxError("Unexpected end of input")), undefined);
      evaluate(code)
        .catch(report)
        .then((value) => done(null, value), report);
    },
  });
  return new Promise((resolve) => server.once("exit", resolve));
}

/** A line that belongs to the statement before it, although that looked complete. */
const CONTINUATION = /^\s*(?:\.(?!exit\s*$)|(?:else|catch|finally)\b)/;

/** Node's own prompt would start each line without waiting for the one before. */
async function piped(): Promise<void> {
  const run = async (code: string): Promise<void> => {
    try {
      const value = await evaluate(code);
      if (value !== undefined) process.stdout.write(`${inspect(value)}\n`);
    } catch (error) {
      report(error);
      process.exitCode = 1;
    }
  };
  let [code, partial] = ["", ""];
  for await (const chunk of process.stdin.setEncoding("utf8")) {
    const lines = `${partial}${chunk}`.split("\n");
    partial = lines.pop()!;
    for (const [index, line] of lines.entries()) {
      if (line.trim() === ".exit") return;
      code += `${line}\n`;
      if (isUnfinished(code) || CONTINUATION.test(lines[index + 1] ?? partial)) continue;
      await run(code);
      code = "";
    }
  }
  if (partial.trim() !== ".exit") await run(code + partial);
}

async function run(args: readonly string[]): Promise<void> {
  const { values, positionals } = parseCommandLine(args, SESSION_OPTIONS);
  if (positionals.length > 0) throw new CommandLineError(`shell takes only options, not "${positionals[0]}".`);
  if (tableOptions(values.table).some(isStandardInput)) {
    throw new CommandLineError("The shell reads its commands from standard input, so no table can come from there.");
  }
  await withSession("lineal shell", values, (session) => {
    const require = createRequire(path.resolve("shell.js"));
    Object.assign(globalThis, lineal, functions, { session, F: functions, t, require });
    // Packages take a global of this name to mean a browser. The function is still F.window.
    Reflect.deleteProperty(globalThis, "window");
    return process.stdin.isTTY ? interactive() : piped();
  });
}

export const command: Command = { help, run };
