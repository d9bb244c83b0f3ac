import * as E from "fp-ts/lib/Either.js";
import type { Setting } from "./setting.js";

/** The rewrites that can be turned off one by one. */
const RULES = ["removeEmpty", "shareSubplans", "reorderJoins", "aggregateEarly", "rollUp", "runtimeFilters"] as const;

export type OptimizerRule = (typeof RULES)[number];

const namesIn = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

export const ruleList: Setting<string | undefined> = {
  fallback: undefined,
  parse: (input) =>
    typeof input === "string" && namesIn(input).every((name) => RULES.some((rule) => rule === name))
      ? E.right(input)
      : E.left(`some of ${RULES.join(", ")}, with commas between them`),
};

interface RuleSettings {
  readonly "sql.optimizer.enabled": boolean;
  readonly "sql.optimizer.excludedRules": string | undefined;
}

export function enabledRules(settings: RuleSettings): (rule: OptimizerRule) => boolean {
  const excluded = namesIn(settings["sql.optimizer.excludedRules"] ?? "");
  return (rule) => settings["sql.optimizer.enabled"] && !excluded.includes(rule);
}
