import type { Context } from "../../rdd/context.js";
import type { Environment } from "../analysis/environment.js";
import type { Syntax } from "../syntax/expression.js";
import type { PlanCache } from "./plan-cache.js";
import type { Query } from "./query.js";

/** What DataFrames need of their session. */
export interface QueryHost {
  readonly context: Context;
  readonly cache: PlanCache;
  /** The views, functions and time zone of this moment. Later changes do not reach it. */
  environment(): Environment;
  parseExpression(text: string): Syntax;
  createView(name: string, query: Query, ifExists: "error" | "replace" | "ignore"): void;
}
