import type { OperatorInfo, SessionEvent } from "../core/scheduler/events.js";
import { Definitions } from "./definitions.js";
import { type Retention, StatusStore } from "./status.js";

const MAX_KEPT = 1000;

function keep<T>(list: T[], item: T, limit = MAX_KEPT): void {
  list.push(item);
  list.splice(0, list.length - limit);
}

function keepAs<K, V>(map: Map<K, V>, key: K, value: V): void {
  map.delete(key);
  if (map.set(key, value).size > MAX_KEPT) map.delete(map.keys().next().value!);
}

/** The status, and what else the UI tells of a run. It is a bounded fold over events, live or from a log. */
export class History {
  readonly status: StatusStore;
  readonly queries: SessionEvent<"query">[] = [];
  readonly warnings: SessionEvent<"warning">[] = [];
  readonly lostExecutors: SessionEvent<"executorLost">[] = [];
  /** The persisted RDDs that jobs have used, the latest used last. */
  readonly persisted = new Map<number, OperatorInfo>();
  /** For each executor, the id of the first task that it was given. */
  readonly firstTasks = new Map<string, number>();
  readonly definitions = new Definitions();
  lastEventAt = 0;

  constructor(private readonly retention: Retention) {
    this.status = new StatusStore(retention);
  }

  record(event: SessionEvent): void {
    this.status.record(event);
    this.definitions.record(event);
    this.lastEventAt = event.time;
    switch (event.kind) {
      case "query":
        return keep(this.queries, event, this.retention()["ui.retainedJobs"]);
      case "warning":
        return keep(this.warnings, event);
      case "executorLost":
        return keep(this.lostExecutors, event);
      case "taskStart":
        if (!this.firstTasks.has(event.task.executor)) keepAs(this.firstTasks, event.task.executor, event.task.id);
        return;
      case "stageStart":
        for (const operator of event.stage.operators)
          if (operator.storageLevel) keepAs(this.persisted, operator.id, operator);
        return;
      default:
    }
  }
}
