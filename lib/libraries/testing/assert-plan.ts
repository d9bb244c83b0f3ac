import { AssertionError } from "node:assert";
import { DataFrame, RDD } from "../../index.js";
import { invalid } from "../arguments.js";
import { show } from "./comparison/show.js";

export interface PlanExpectation {
  /** Exactly this many shuffles. A broadcast is not one. */
  readonly shuffles?: number;
  readonly maxShuffles?: number;
  /** Text that the physical plan, or an RDD's lineage, must have. */
  readonly includes?: string | RegExp;
  readonly excludes?: string | RegExp;
}

const EXPECTATIONS = ["shuffles", "maxShuffles", "includes", "excludes"];

/** Checks how something would be computed, without computing it. The error shows the plan. */
export function assertPlan(subject: RDD<unknown> | DataFrame<unknown>, expected: PlanExpectation): void {
  const given = Object.keys(expected ?? {});
  if (given.length === 0 || given.some((name) => !EXPECTATIONS.includes(name))) {
    throw invalid("assertPlan", `some of ${EXPECTATIONS.join(", ")}`, expected);
  }
  const { text, count } = planOf(subject);
  const { shuffles = count, maxShuffles = count, includes, excludes } = expected;
  const has = (part: string | RegExp): boolean =>
    typeof part === "string" ? text.includes(part) : text.search(part) >= 0;
  const problems = [
    count !== shuffles && `Expected ${inWords(shuffles)}, but the plan has ${count}.`,
    count > maxShuffles && `Expected at most ${inWords(maxShuffles)}, but the plan has ${count}.`,
    includes !== undefined && !has(includes) && `Expected the plan to include ${show(includes)}.`,
    excludes !== undefined && has(excludes) && `Expected the plan not to include ${show(excludes)}.`,
  ].filter(Boolean);
  if (problems.length > 0) throw new AssertionError({ message: `${problems.join("\n")}\n\n${text}` });
}

const inWords = (count: number): string => `${count} shuffle${count === 1 ? "" : "s"}`;

function planOf(subject: RDD<unknown> | DataFrame<unknown>): { text: string; count: number } {
  if (subject instanceof DataFrame) {
    const text = subject.explainString();
    return { text, count: text.match(/^\W*Exchange\b/gm)?.length ?? 0 };
  }
  if (!(subject instanceof RDD)) throw invalid("assertPlan", "an RDD or a DataFrame", subject);
  const text = subject.toDebugString();
  return { text, count: new Set(text.match(/\[shuffle, stage \d+\](?=$| \(as above\)$)/gm)).size };
}
