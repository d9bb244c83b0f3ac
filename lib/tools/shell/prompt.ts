/** A prompt at a terminal, for either language: history, pasting, completion and Ctrl-C. */
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Session } from "../../session/session.js";
import { COMMAND, type Completion, type Grammar, takeEntry } from "./grammar.js";
import { Interruption } from "./interruption.js";

export interface Language {
  /** What stands before the `>`. */
  readonly name: string;
  /** In the home folder. */
  readonly historyFile: string;
  readonly grammar: Grammar;
  /** The command that a line stands for, where it begins an entry. */
  commandFor?(line: string): string | undefined;
  run(text: string): Promise<void>;
  complete(before: string): Completion | Promise<Completion>;
  report(error: unknown): void;
}

/** Lines that arrive closer together than this were pasted, and are read as one text. */
const PASTE_MS = 30;
const HISTORY_LINES = 1000;

const HELP = `Tab          completes a name
Up, Down     go through earlier lines
Ctrl-C       stops what is running, or drops what you have typed
.load FILE   runs a file
.exit        leaves, as does Ctrl-D
`;

/** Newest first. A history that cannot be kept is no reason to refuse a prompt. */
function keptHistory(name: string): { lines: string[]; add(line: string): void } {
  const file = join(homedir(), name);
  const attempt = <R>(work: () => R): R | undefined => {
    try {
      return work();
    } catch {
      return undefined;
    }
  };
  const all = attempt(() => readFileSync(file, "utf8").split("\n").filter(Boolean)) ?? [];
  const kept = all.slice(-HISTORY_LINES);
  if (all.length > 2 * HISTORY_LINES) attempt(() => writeFileSync(file, `${kept.join("\n")}\n`));
  return {
    lines: kept.toReversed(),
    add: (line) => line.trim() && attempt(() => appendFileSync(file, `${line}\n`, { mode: 0o600 })),
  };
}

/** Has `show` draw no table wider than the terminal is now, if output goes to one. */
export function fitTablesToTerminal({ conf }: Session): void {
  if (process.stdout.isTTY && process.stdout.columns > 0) conf.set("ui.tableWidth", process.stdout.columns);
}

export async function prompt(session: Session, language: Language): Promise<void> {
  const interruption = new Interruption(session);
  await interruption.isArmed;
  const history = keptHistory(language.historyFile);
  const lines: string[] = [];
  const followsTerminal = session.conf.get("ui.tableWidth") === undefined;
  const terminal = createInterface({
    input: process.stdin,
    output: process.stdout,
    history: history.lines,
    historySize: HISTORY_LINES,
    completer(before: string, done: (error: null, result: [string[], string]) => void) {
      if (before.trim() === "") return done(null, [[], before]);
      Promise.resolve()
        .then(() => language.complete([...lines, before].join("\n")))
        .then(
          ({ matches, prefix }) => done(null, [[...matches], prefix]),
          () => done(null, [[], before]),
        );
    },
  });
  let [isBusy, isClosed] = [false, false];
  let pasting: NodeJS.Timeout | undefined;
  let leave!: () => void;

  function ask(): void {
    terminal.setPrompt(`${lines.length === 0 ? language.name : ".".repeat(language.name.length)}> `);
    terminal.prompt(true);
  }

  async function perform(entry: string): Promise<void> {
    const [, command, argument] = COMMAND.exec(entry) ?? [];
    if (command === "exit") return (lines.splice(0), terminal.close());
    if (command === "help") return void process.stdout.write(HELP);
    if (command === "load") return void lines.unshift(...readFileSync(argument ?? "", "utf8").split(/\r?\n/));
    if (command !== undefined || entry.trim() === "") return;
    if (followsTerminal) fitTablesToTerminal(session);
    process.stdin.setRawMode(false); // So that the terminal itself sends SIGINT.
    try {
      await interruption.during(() => language.run(entry));
    } finally {
      if (!isClosed) process.stdin.setRawMode(true);
    }
  }

  async function work(): Promise<void> {
    if (isBusy) return;
    isBusy = true;
    // A paste may end in a line that waits for Enter, and that line may belong to those before it.
    for (let entry; (entry = takeEntry(lines, terminal.line, language.grammar)) !== undefined;) {
      await perform(entry).catch((error: unknown) => {
        lines.splice(0); // What was pasted after it probably counts on it.
        language.report(error);
      });
    }
    isBusy = false;
    if (isClosed) leave();
    else ask();
  }

  terminal.on("line", (line) => {
    history.add(line);
    lines.push((lines.length === 0 && language.commandFor?.(line)) || line);
    clearTimeout(pasting);
    pasting = setTimeout(() => void work(), PASTE_MS);
  });
  terminal.on("SIGINT", () => {
    if (isBusy) return interruption.interrupt();
    const wasEmpty = lines.splice(0).length === 0 && terminal.line === "";
    terminal.write(null, { ctrl: true, name: "e" });
    terminal.write(null, { ctrl: true, name: "u" });
    process.stdout.write(wasEmpty ? "\nTo leave, press Ctrl-D or type .exit.\n" : "\n");
    ask();
  });
  terminal.on("close", () => ((isClosed = true), void work()));
  for (const stray of ["uncaughtException", "unhandledRejection"]) process.on(stray, language.report);

  ask();
  await new Promise<void>((resolve) => (leave = resolve));
  await interruption.close();
}
