/** Compiles the conditions that a scan applies itself. */
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { references } from "../../expressions/traversal.js";
import type { RowTests } from "../../formats/table-source.js";
import { compilePredicate } from "../../functions/codegen/compile.js";
import { environmentOf, type Probe } from "./streams.js";

export interface PlannedTest {
  readonly condition: Expression;
  readonly isPure: boolean;
}

export const testing = remote(
  module,
  (planned: readonly PlannedTest[], input: readonly Attribute[], probe: Probe) =>
    (task: Task): RowTests => {
      probe.rows.add(0);
      const tests = planned.map(({ condition, isPure }) => {
        const used = references(condition);
        const read = input.filter(({ id }) => used.has(id));
        const select = compilePredicate(condition, read, environmentOf(probe, task));
        return { columns: read.map((attribute) => input.indexOf(attribute)), isPure, select };
      });
      return { tests, count: (rows) => probe.rows.add(rows) };
    },
);
