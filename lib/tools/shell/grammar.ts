/** What a prompt must know of a language, and how it cuts lines into statements with that. */

export interface Grammar {
  isUnfinished(text: string): boolean;
  /** Whether a line belongs to the statement before it, although that looked complete. */
  continues(line: string): boolean;
}

/** A line for the prompt itself, such as `.exit`. */
export const COMMAND = /^\s*\.(exit|help|break|load)(?:\s+([^(\s].*?))?\s*$/;

export interface Completion {
  /** The end of the text, which any of the matches would replace. */
  readonly prefix: string;
  readonly matches: readonly string[];
}

export const starting = (prefix: string, names: Iterable<string>): Completion => ({
  prefix,
  matches: [...new Set(names)].filter((name) => name.startsWith(prefix)).sort(),
});

const isIdle = (line: string): boolean => /^\s*(?:\/\/.*)?$/.test(line);

/** Takes the first whole statement or command off `lines`, if there is one. `partial` is the line still being given. */
export function takeEntry(lines: string[], partial: string, grammar: Grammar): string | undefined {
  if (COMMAND.test(lines[0] ?? "")) return lines.shift();
  for (let count = 1; count <= lines.length; count++) {
    const next = lines.slice(count).find((line) => !isIdle(line)) ?? partial;
    const command = COMMAND.exec(next)?.[1];
    const text = lines.slice(0, count).join("\n");
    const isCutShort = command === "exit" && COMMAND.test(lines[count] ?? "");
    if (command === "break" && lines[count] === next) return (lines.splice(0, count + 1), "");
    if (!isCutShort && (grammar.isUnfinished(text) || (!command && grammar.continues(next)))) continue;
    lines.splice(0, count);
    return text;
  }
  return undefined;
}
