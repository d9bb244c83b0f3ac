/** SQL as people type it: in scripts of several statements, and at a prompt. */
import type { Session } from "../../session/session.js";
import type { DataFrame } from "../../tables/dataframe/dataframe.js";
import { parseScript } from "../../tables/sql/parser/parse.js";
import { type Completion, type Grammar, starting } from "./grammar.js";

/** Each statement, with blanks for what came before it, so that errors give lines and columns of the whole script. */
export const statementsOf = (script: string): string[] =>
  parseScript(script).map(({ origin }) => {
    const lines = script.slice(0, origin!.start).split("\n");
    return "\n".repeat(lines.length - 1) + " ".repeat(lines.at(-1)!.length) + script.slice(origin!.start, origin!.end);
  });

/** Whether the rows are the text of a plan, which reads better without a table round it. */
export const isExplanation = ({ columns, query }: DataFrame): boolean =>
  columns.join() === "plan" && /^\s*EXPLAIN\b/i.test(query.text ?? "");

/** Text in quotes and comments, whole or still open. */
const SQL_NOISE = /'(?:[^'\\]|\\[^])*'?|"(?:[^"\\]|\\[^])*"?|`[^`]*`?|--.*|\/\*[^]*?(?:\*\/|$)/g;

export const SQL: Grammar = {
  isUnfinished(text) {
    const isComment = (noise: string): boolean => /^--|^\/\*[^]*\*\/$/.test(noise);
    return !/(?:^|;)\s*$/.test(text.replace(SQL_NOISE, (noise) => (isComment(noise) ? " " : "x")));
  },
  continues: () => false,
};

/** Other SQL prompts take these words without a dot. */
export function commandFor(line: string): string | undefined {
  const word = /^\s*(exit|quit|help)\s*;?\s*$/i.exec(line)?.[1]?.toLowerCase();
  return word && (word === "help" ? ".help" : ".exit");
}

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
