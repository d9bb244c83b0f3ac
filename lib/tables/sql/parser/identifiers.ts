import { ParseError } from "../../../base/errors/lineal-error.js";
import { parseColumnName } from "../../planner/analysis/names.js";
import { pointAt } from "../../planner/logical/origin.js";
import type { Token } from "./tokens.js";

/** The text of a named parameter, if it has been given as a string. */
export type TextParameters = (name: string) => string | undefined;

/**
 * Replaces each `IDENTIFIER('t.' || :column)` by the name that it spells. The parts of that name become quoted tokens,
 * so whatever a parameter holds, it is never read as SQL.
 */
export function spellIdentifiers(text: string, tokens: readonly Token[], parameters: TextParameters): Token[] {
  const result: Token[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const first = tokens[at]!;
    if (first.key !== "IDENTIFIER" || tokens[at + 1]!.key !== "(") {
      result.push(first);
      continue;
    }
    const refuse = (message: string): never => {
      const origin = { text, start: first.start, end: (tokens[at] ?? first).end };
      throw new ParseError("INVALID_IDENTIFIER", message + pointAt(origin));
    };
    const notConstant = (): never =>
      refuse("IDENTIFIER takes strings and :parameters that hold strings, joined by ||.");
    let name = "";
    at++;
    do {
      const { kind, key, text: piece } = tokens[++at]!;
      name += (key === ":" ? parameters(tokens[++at]!.text) : kind === "string" ? piece : undefined) ?? notConstant();
    } while (tokens[++at]?.key === "||");
    if (tokens[at]?.key !== ")") notConstant();

    const syntax = parseColumnName(name);
    const parts = syntax.kind === "name" ? syntax.parts : refuse(`"${name}" is not a name.`);
    const place = { start: first.start, end: tokens[at]!.end };
    for (const [i, part] of parts.entries()) {
      if (i > 0) result.push({ kind: "symbol", text: ".", key: ".", ...place });
      result.push({ kind: "quoted", text: part, key: "", spelled: true, ...place });
    }
  }
  return result;
}
