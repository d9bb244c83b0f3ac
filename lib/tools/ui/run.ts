import type { ShownSettings } from "../../base/config/redaction.js";
import type { Node } from "../../core/lineage/node.js";
import type { State } from "../../core/scheduler/machine/state.js";
import type { History } from "../../session/history.js";
import type { StreamingQuery } from "../../tables/dataframe/streaming-query.js";
import type { Classroom } from "./classroom.js";

/** What the pages tell of: a session as it is now, or as its event log left it. */
export interface Run {
  readonly history: History;
  readonly isLive: boolean;
  settings(): ShownSettings;
  /** The time up to which unfinished work is drawn. */
  now(): number;
  /** The RDDs that are defined and not yet computed, and what is stored now. A log does not say. */
  waiting?(): { nodes: readonly Node[]; state: State };
  /** The streaming queries, the oldest first. A log does not say. */
  streams?(): readonly StreamingQuery[];
  /** Present in teaching mode. */
  readonly classroom?: Classroom | undefined;
}

/** One request for a page. */
export interface Visit {
  readonly run: Run;
  readonly query: URLSearchParams;
  /** An exported file has no server behind it, so it has no other orders of a table, and no later pages. */
  readonly isExport: boolean;
}
