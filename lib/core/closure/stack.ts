import type { Debugger } from "node:inspector";
import { compileFunction } from "node:vm";
import { uniqueName } from "./identity.js";
import { pathOf } from "./modules/packages.js";
import { scriptUrl } from "./reflection/debugger.js";

/** Script ids mean something only on the thread that saw them. */
const PREFIX = `lineal-closure-${uniqueName().slice(0, 6)}`;
const FRAME = new RegExp(`${PREFIX}-(\\d+)-(\\d+)-(\\d+):(\\d+):(\\d+)`, "g");

/** The line of a revived script on which the user's text starts. */
const FIRST_LINE = 2;

/**
 * The script name under which a shipped function is compiled. It records where the function's text starts, by script
 * id: finding the file behind an id is slow, so that waits until there is an error to report.
 */
export function originOf(location: Debugger.Location | undefined, source: string, anchor: number): string {
  if (!location) return PREFIX;
  const linesBefore = source.slice(0, anchor).split("\n").length - 1;
  const column = linesBefore === 0 ? Math.max(0, (location.columnNumber ?? 0) - anchor) : 0;
  return `${PREFIX}-${location.scriptId}-${Math.max(0, location.lineNumber - linesBefore)}-${column}`;
}

/** Rewrites the frames of shipped functions in an executor's stack trace to the user's files. Call it on the driver. */
export function restoreStack(stack: string): string {
  return stack.replace(FRAME, (frame, scriptId: string, ...numbers: string[]) => {
    const [startLine, startColumn, line, column] = numbers.slice(0, 4).map(Number) as [number, number, number, number];
    const url = scriptUrl(scriptId);
    if (url === undefined) return frame;
    return describePosition(url, startLine + line - FIRST_LINE, column - 1 + (line === FIRST_LINE ? startColumn : 0));
  });
}

const PROBE = "return (\nnew Error().stack)";

/**
 * Spells a zero-based position as this process's own stack traces would. It makes an error that claims to come from
 * there, so whichever source maps are in force (Node's, tsx's, Vitest's or Jest's) are applied.
 */
function describePosition(url: string, line: number, column: number): string {
  const spell = (filename: string): string => {
    const code = PROBE.replace("\n", `\n${" ".repeat(column)}`);
    const stack = String(compileFunction(code, ["Error"], { filename, lineOffset: line - 1 })(Error));
    return /^\s*at (?:.*? \()?(.+?:\d+:\d+)\)?$/m.exec(stack)?.[1] ?? `${filename}:${line + 1}:${column + 1}`;
  };
  // The inspector gives URLs even for scripts that were compiled, and had their maps registered, under a path.
  const byPath = pathOf(spell(pathOf(url)));
  return byPath === `${pathOf(url)}:${line + 1}:${column + 1}` ? pathOf(spell(url)) : byPath;
}
