/** SQL as people type it: in scripts of several statements, and at a prompt. */
import type { Session } from "../../session/session.js";
import { parseScript } from "../../tables/sql/parser/parse.js";
import { type Completion, type Grammar, starting } from "./grammar.js";

/** Each statement, with blanks for what came before it, so that errors give lines and columns of the whole script. */
export const statementsOf = (script: string): string[] =>
  parseScript(script).map(({ origin }) => {
    const lines = script.slice(0, origin!.start).split("\n");
    return "\n".repeat(lines.length - 1) + " ".repeat(lines.at(-1)!.length) + script.slice(origin!.start, origin!.end);
  });

/** Text in quotes and comments, whole or still open. */
const SQL_NOISE = /'(?:[^'\\]|\\[^])*'?|"(?:[^"\\]|\\[^])*"?|`[^`]*`?|--.*|\/\*[^]*?(?:\*\/|$)/g;

export const SQL: Grammar = {
  isUnfinished(text) {
    const isComment = (noise: string): boolean => /^--|^\/\*[^]*\*\/$/.test(noise);
    return !/(?:^|;)\s*$/.test(text.replace(SQL_NOISE, (noise) => (isComment(noise) ? " " : "x")));
  },
  continues: () => false,
};

export function completeSql({ catalog }: Session, before: string): Completion {
  const prefix = /[\p{L}\p{N}_]*$/u.exec(before)![0];
  const views = catalog
    .listTables()
    .filter(({ isTemporary }) => isTemporary)
    .map(({ name }) => name);
  const columns = views.flatMap((view) => catalog.listColumns(view).map(({ name }) => name));
  const functions = prefix === "" ? [] : catalog.listFunctions().map(({ name }) => name);
  return starting(prefix, [...views, ...columns, ...functions]);
}
