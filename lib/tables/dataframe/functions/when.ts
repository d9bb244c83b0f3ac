import type { Syntax } from "../../planner/syntax/tree.js";
import { column, Column, valueSyntax } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import { call } from "../syntax.js";
import type { AsValue, Demands, Operand, RulesOf, ValueOf } from "../types/operands.js";
import type { Fit } from "../types/operators.js";

type Branch<Test, Then> = Demands<Test, "boolean", "when"> | RulesOf<AsValue<Then>>;

/** A choice between values. It is null where no branch applies, unless `otherwise` ends it. */
export class When<out V, Rules> extends Column<V | null, string, Rules> {
  /** @internal */
  constructor(private readonly branches: readonly Syntax[]) {
    super(call("case", branches));
  }

  /** Another branch, tried after those before it. */
  when<Test extends Column, Then extends Operand>(
    condition: Fit<Test, "boolean", "when">,
    value: Then,
  ): When<V | ValueOf<AsValue<Then>>, Rules | Branch<Test, Then>> {
    return new When([...this.branches, ...branch(condition, value)]);
  }

  /** Ends the choice with the value for the rows that no branch takes. */
  otherwise<Else extends Operand>(
    value: Else,
  ): Column<V | ValueOf<AsValue<Else>>, string, Rules | RulesOf<AsValue<Else>>> {
    return column(call("case", [...this.branches, valueSyntax(value)]));
  }
}

function branch(condition: unknown, value: unknown): Syntax[] {
  if (condition instanceof Column) return [condition.syntax, valueSyntax(value)];
  throw invalidArgument("when", "a column as its condition", condition);
}

/**
 * Starts a choice between values. The first branch whose condition is true gives the value. A string is text here.
 *
 * @example
 * const size = when(col("fare").gt(15), "long").otherwise("short");
 * await trips.select(size).collectArrays(); // [["short"], ["long"], ["short"]]
 */
export function when<Test extends Column, Then extends Operand>(
  condition: Fit<Test, "boolean", "when">,
  value: Then,
): When<ValueOf<AsValue<Then>>, Branch<Test, Then>> {
  return new When(branch(condition, value));
}
