import { withoutLogins } from "../../base/config/redaction.js";
import { Scope } from "../../core/lineage/scope.js";
import { type ActionOptions, scopesBySignal } from "../../core/rdd/run.js";
import type { ColumnBatch } from "../columns/batch.js";
import { QueryExecution } from "../operators/query-execution.js";
import { resultPlan } from "../planner/analysis/relations.js";
import { printPlan } from "../planner/logical/print.js";
import { optimize } from "../planner/optimizer/optimize.js";
import type { Planned, Query } from "./query.js";

/** Plans a query under the settings and caches of this moment. It runs no job. */
export function planned(
  { host: { context, cache }, relation }: Query,
  now = Date.now() * 1000,
  isTimed = false,
): Planned {
  const analyzed = resultPlan(relation);
  const moment = { timeZone: context.conf.get("sql.session.timeZone"), now };
  const [settings, { version }] = [context.conf.getAll(), cache];
  const optimized = optimize(cache.substitute(analyzed), { ...moment, settings });
  const isCurrent = (): boolean => settings === context.conf.getAll() && version === cache.version;
  return { analyzed, optimized, execution: new QueryExecution(context, optimized, moment, isTimed), isCurrent };
}

/** The action that runs a query only to time its operators. */
export const ANALYZE = "explain analyze";

let runs = 0;

/** One run of a query, which reports itself to the session's listeners when it ends. */
export class Run {
  readonly execution: QueryExecution;
  /** This run's own, by which the session knows its jobs. It follows the user's. */
  readonly signal: AbortSignal;
  readonly #id = runs++;
  readonly #started = performance.now();
  readonly #plans: Planned;
  readonly #release: () => void;

  /** The query must be ready. */
  constructor(
    private readonly query: Query,
    private readonly action: string,
    { signal }: ActionOptions,
  ) {
    this.#plans = query.lastRun = planned(query, undefined, action === ANALYZE || query.host.context.uis > 0);
    this.execution = this.#plans.execution;
    this.signal = AbortSignal.any(signal ? [signal] : []);
    const scope = new Scope();
    scopesBySignal.set(this.signal, scope);
    this.#release = scope.hold();
  }

  /** The next action plans the query afresh, so nothing can use what this run has stored. */
  async end(failure?: { error: unknown }): Promise<void> {
    this.#release();
    const { context } = this.query.host;
    const { analyzed, optimized, execution } = this.#plans;
    const described = execution.describe();
    context.emit({
      kind: "query",
      id: this.#id,
      action: this.action,
      ...(this.query.text !== undefined && { text: withoutLogins(this.query.text.trim()) }),
      state: !failure ? "succeeded" : this.signal.aborted ? "cancelled" : "failed",
      ...(failure && { error: String(failure.error) }),
      duration: performance.now() - this.#started,
      jobs: context.jobsOf(this.signal),
      plans: {
        analyzed: printPlan(analyzed),
        optimized: printPlan(optimized),
        physical: execution.explain({}, described),
      },
      execution: described,
    });
    await execution.release();
  }
}

export async function execute<T>(
  query: Query,
  action: string,
  options: ActionOptions = {},
  work: (run: Run) => Promise<T>,
): Promise<T> {
  // A ready query is planned before the first await, so that settings changed just after the call do not reach it.
  if (!query.canRun) await query.ready(options);
  const run = new Run(query, action, options);
  let failure: { error: unknown } | undefined;
  try {
    return await work(run);
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    await run.end(failure);
  }
}

export const collectBatches = (query: Query, action: string, options?: ActionOptions): Promise<ColumnBatch[]> =>
  execute(query, action, options, ({ execution, signal }) => execution.collect({ name: action, signal }));
