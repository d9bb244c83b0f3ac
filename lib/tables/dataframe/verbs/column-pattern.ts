import { types } from "node:util";
import { compileJavaRegex } from "../../functions/scalar/regex/search.js";
import type { Syntax } from "../../planner/syntax/tree.js";
import { text } from "../arguments.js";
import type { Query } from "../query.js";
import { bind } from "./columns.js";

export function colRegex(query: Query, given: unknown): Syntax {
  const those = (test: (name: string) => boolean): Syntax => {
    return { kind: "star", qualifier: [], of: query.columns.filter(({ name }) => test(name)) };
  };
  if (types.isRegExp(given)) return those((name) => name.search(given) >= 0);
  // As in Spark, text is a pattern only in backquotes. It is then a Java pattern for the whole name, in any case.
  const source = /^`(.+)`$/s.exec(text(given, "colRegex", "a pattern"))?.[1];
  if (source === undefined) return bind(query, given);
  const pattern = compileJavaRegex(String.raw`(?i)\A(?:${source})\z`);
  return those((name) => pattern.test(name));
}
