import type { Syntax } from "../../planner/syntax/tree.js";
import { column, Column, valueSyntax } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import { call } from "../syntax.js";
import type { Checked } from "../types/checks.js";
import type { Constant } from "../types/markers.js";
import type { AsValue, Demands, MeetsAs, Operand, RulesOf, ValueOf } from "../types/operands.js";
import type { ClashLater, ClashNow, Fit } from "../types/operators.js";
import type { Untyped } from "../types/row.js";
import type { Settled } from "../types/settled.js";

/** A choice whose branches must have a common type with the next one, which gives `Then`. */
type Choice<Earlier, Then> = Checked<Earlier, ClashNow<MeetsAs<Earlier>, MeetsAs<AsValue<Then>>, "when">>;

/** The choice `Earlier`, whose branches give `V`, with one more branch. Both are `never` at the first branch. */
export type Chosen<V, Earlier, Test, Then> =
  unknown extends Settled<Earlier | Test | Then>
    ? When<V | ValueOf<AsValue<Then>>, Demands<Test, "boolean", "when"> | Markers<Earlier, AsValue<Then>>>
    : never;

/** The column that a choice ends as. */
export type Otherwise<V, Earlier, Else> =
  unknown extends Settled<Earlier | Else>
    ? Column<V | ValueOf<AsValue<Else>>, string, Markers<Earlier, AsValue<Else>>>
    : never;

type Markers<Earlier, C> = [C] extends [unknown]
  ? RulesOf<Earlier> | Exclude<RulesOf<C>, Constant<"whole">> | ClashLater<MeetsAs<Earlier>, MeetsAs<C>, "when">
  : never;

/** A choice between values. It is null where no branch applies, unless `otherwise` ends it. */
export class When<out V, Rules> extends Column<V | null, string, Rules> {
  /** @internal */
  constructor(private readonly branches: readonly Syntax[]) {
    super(call("case", branches));
  }

  /** Another branch, tried after those before it. */
  when<Test extends Column, Then extends Operand, Earlier extends When<unknown, Untyped> = never>(
    this: Choice<Earlier, Then>,
    condition: Fit<Test, "boolean", "when">,
    value: Then,
  ): Chosen<V, Earlier, Test, Then> {
    return choice([...(this as Earlier).branches, ...branch(condition, value)]);
  }

  /** Ends the choice with the value for the rows that no branch takes. */
  otherwise<Else extends Operand, Earlier extends When<unknown, Untyped> = never>(
    this: Choice<Earlier, Else>,
    value: Else,
  ): Otherwise<V, Earlier, Else> {
    return column(call("case", [...(this as Earlier).branches, valueSyntax(value)]));
  }
}

const choice = (branches: readonly Syntax[]): never => new When(branches) as never;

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
): Chosen<never, never, Test, Then> {
  return choice(branch(condition, value));
}
