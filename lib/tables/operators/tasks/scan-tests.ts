/** Compiles the conditions that a scan applies itself. */
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { references } from "../../expressions/traversal.js";
import { type Interval, selectWithin } from "../../formats/interval-filter.js";
import type { RowTests } from "../../formats/table-source.js";
import { compilePredicate } from "../../functions/codegen/compile.js";
import { environmentOf, type Probe } from "./streams.js";

export interface PlannedTest {
  readonly condition: Expression;
  readonly isPure: boolean;
  /** If it asks no more than whether its one column lies in this. */
  readonly interval: Interval | undefined;
}

export const testing = remote(
  module,
  (planned: readonly PlannedTest[], input: readonly Attribute[], probe: Probe) =>
    (task: Task): RowTests => {
      probe.rows.add(0);
      const tests = planned.map(({ condition, isPure, interval }) => {
        const used = references(condition);
        const read = input.filter(({ id }) => used.has(id));
        const compiled = compilePredicate(condition, read, environmentOf(probe, task));
        const select = (batch: ColumnBatch) =>
          (interval && selectWithin(interval, batch.columns[0]!)) ?? compiled(batch);
        return { columns: read.map((attribute) => input.indexOf(attribute)), isPure, select };
      });
      return { tests, count: (rows) => probe.rows.add(rows) };
    },
);
