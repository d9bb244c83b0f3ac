import { LimitError } from "../../../base/errors/lineal-error.js";
import type { ParsedPlan, Syntax } from "../../planner/syntax/tree.js";
import { Cursor } from "./cursor.js";
import { MAX_CHARACTERS } from "./tokens.js";

/** A cursor with the rules that every part of the grammar comes back to. */
export abstract class Parser extends Cursor {
  /** The number of `?` so far in this statement. */
  positionalParameters = 0;
  #repeatedCharacters = 0;

  abstract expression(): Syntax;

  /** An expression without AND, OR, NOT or a predicate such as IN. */
  abstract value(): Syntax;

  abstract query(): ParsedPlan;

  /** Whether a query starts here. `((SELECT 1) UNION ...)` is one, and `((SELECT 1) + 1)` is not. */
  atQuery(ahead = 0): boolean {
    let i = ahead;
    for (; this.peek(i).key === "("; i++) {
      const after = this.peek(this.afterParentheses(i));
      if (after.kind !== "end" && !AFTER_QUERY.has(after.key)) return false;
    }
    const { key } = this.peek(i);
    const isColumn = (): boolean => /^[^\w(-]/.test(this.peek(i + 1).key);
    return key === "SELECT" || key === "FROM" || (["WITH", "VALUES", "TABLE"].includes(key) && !isColumn());
  }

  /** How long the text so far would be with every repeated operand written out. */
  get expandedLength(): number {
    return this.peek().start + this.#repeatedCharacters;
  }

  /** `CASE x WHEN` and `x LIKE ANY` stand for several copies of `x`, which when nested would multiply without bound. */
  countCopies(length: number, copies: number): void {
    this.#repeatedCharacters += length * (copies - 1);
    if (this.#repeatedCharacters <= MAX_CHARACTERS) return;
    const message = `With each CASE and LIKE ANY written out, the SQL has over ${MAX_CHARACTERS} characters.`;
    throw new LimitError("SQL_TOO_LONG", `${message} Select their operands in an earlier step.`);
  }
}

const AFTER_QUERY = new Set([")", ";", "UNION", "INTERSECT", "EXCEPT", "MINUS", "ORDER", "LIMIT", "OFFSET", "SORT"]);
