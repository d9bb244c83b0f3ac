import type { RDD } from "../../../core/rdd/rdd.js";
import type { ActionOptions } from "../../../core/rdd/run.js";
import { printPlan } from "../../planner/logical/print.js";
import { printParsed } from "../../planner/syntax/print.js";
import { choice } from "../arguments.js";
import { ANALYZE, execute, planned } from "../execution.js";
import type { Planned, Query } from "../query.js";
import { namedTypes } from "../schema/text.js";

export type ExplainMode = "simple" | "extended" | "codegen";

const MODES: Record<string, ExplainMode> = { simple: "simple", extended: "extended", codegen: "codegen" };

const latest = (query: Query): Planned => (query.lastRun?.isCurrent() ? query.lastRun : planned(query));

export const lineageOf = (query: Query): RDD<unknown> => latest(query).execution.lineage;

const section = (title: string, body: string): string => `== ${title} ==\n${body.trimEnd()}\n`;

/** Runs the query, and gives its plan with what each operator did. */
export const explainAnalyze = (query: Query, options?: ActionOptions): Promise<string> =>
  execute(query, ANALYZE, options, async ({ execution, signal }) => {
    const started = performance.now();
    await execution.discard({ name: ANALYZE, signal });
    const total = `Total time: ${(performance.now() - started).toFixed(1)} ms`;
    return section("Physical Plan", `${execution.explain({ analyzed: true })}\n\n${total}`);
  });

export function explainString(query: Query, given: boolean | ExplainMode): string {
  const mode = typeof given === "boolean" ? (given ? "extended" : "simple") : choice(given, MODES, "a mode of explain");
  const { analyzed, optimized, execution } = latest(query);
  const physical = section("Physical Plan", execution.explain({ codegen: mode === "codegen" }));
  if (mode !== "extended") return physical;
  const columns = namedTypes(query.schema).map((pair) => pair.join(": "));
  return [
    section("Parsed Logical Plan", printParsed(query.plan)),
    section("Analyzed Logical Plan", `${columns.join(", ")}\n${printPlan(analyzed)}`),
    section("Optimized Logical Plan", printPlan(optimized)),
    physical,
  ].join("\n");
}
