import type { AggregateSpec } from "./aggregate.js";
import type { DeduplicateSpec } from "./deduplicate.js";
import type { JoinSpec } from "./join.js";
import type { LimitSpec } from "./limit.js";
import type { SessionsSpec } from "./sessions.js";
import type { StateFunctionSpec } from "./state-function.js";

/** What an operator that keeps state does, as plain data. Its inputs begin with its `keys`. */
export type OperatorSpec = AggregateSpec | SessionsSpec | DeduplicateSpec | JoinSpec | LimitSpec | StateFunctionSpec;
