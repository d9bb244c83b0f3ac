import type { OperatorInfo, SessionEvent } from "../scheduler/events.js";
import { type Retention, StatusStore } from "./status.js";

const MAX_KEPT = 1000;

function keep<T>(list: T[], item: T, limit = MAX_KEPT): void {
  list.push(item);
  list.splice(0, list.length - limit);
}

/** The status, and what else the UI tells of a run. It is a bounded fold over events, live or from a log. */
export class History {
  readonly status: StatusStore;
  readonly queries: SessionEvent<"query">[] = [];
  readonly warnings: SessionEvent<"warning">[] = [];
  readonly lostExecutors: SessionEvent<"executorLost">[] = [];
  /** The persisted RDDs that jobs have used, the latest used last. */
  readonly persisted = new Map<number, OperatorInfo>();
  lastEventAt = 0;

  constructor(private readonly retention: Retention) {
    this.status = new StatusStore(retention);
  }

  record(event: SessionEvent): void {
    this.status.record(event);
    this.lastEventAt = event.time;
    if (event.kind === "query") keep(this.queries, event, this.retention()["ui.retainedJobs"]);
    if (event.kind === "warning") keep(this.warnings, event);
    if (event.kind === "executorLost") keep(this.lostExecutors, event);
    if (event.kind !== "stageStart") return;
    for (const operator of event.stage.operators) {
      this.persisted.delete(operator.id);
      if (operator.storageLevel) this.persisted.set(operator.id, operator);
      if (this.persisted.size > MAX_KEPT) this.persisted.delete(this.persisted.keys().next().value!);
    }
  }
}
