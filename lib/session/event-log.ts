/*
 * An event log is kept for good, so it has a version. Version 1 is JSON Lines: `{ format, version }`, and then the
 * session's events in order, with a `{ kind: "settings", settings }` at the start and before a job if they have changed.
 * A reader skips the kinds and fields that it does not know, so adding one needs no new version.
 */
import { randomUUID } from "node:crypto";
import { appendFileSync, mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { withoutSecrets } from "../base/config/redaction.js";
import { IOError } from "../base/errors/lineal-error.js";
import type { Context } from "../core/rdd/context.js";
import type { EventName, SessionEvent } from "../core/scheduler/events.js";

export const LOG_FORMAT = "lineal-events";
export const LOG_VERSION = 1;
export const LOG_SUFFIX = ".events.jsonl";

/** These come by the thousand, and only within a job, so they wait for a rarer event or for a full buffer. */
const FREQUENT: readonly EventName[] = ["taskStart", "taskEnd", "partitionCached"];
const BUFFER_LENGTH = 64 * 1024;

const lineOf = (entry: object): string => `${JSON.stringify(entry)}\n`;

function fileName(app: string): string {
  const started = new Date().toISOString().replace(/[-:]|\..*/g, "");
  return `${app.replace(/[^\w-]+/g, "-").slice(0, 60)}-${started}-${randomUUID().slice(0, 8)}${LOG_SUFFIX}`;
}

/** Has a session write its events under `eventLog.dir`, if that is set. No file stays open, so none needs closing. */
export function writeEventLog(context: Context): void {
  const folder = context.conf.get("eventLog.dir");
  if (folder === undefined) return;
  const path = join(resolve(folder), fileName(context.conf.get("app.name")));
  const failure = (cause: unknown): string => `Cannot write the event log ${path}: ${(cause as Error).message}.`;

  let settings = context.conf.getAll();
  const settingsLine = (): string => lineOf({ kind: "settings", settings: withoutSecrets(settings) });
  try {
    if (/^\w+:\/\//.test(folder)) throw new Error("eventLog.dir must be a local folder");
    mkdirSync(folder, { recursive: true });
    appendFileSync(path, lineOf({ format: LOG_FORMAT, version: LOG_VERSION }) + settingsLine(), { mode: 0o600 });
  } catch (cause) {
    context.scratch.remove();
    throw new IOError("CANNOT_WRITE_EVENT_LOG", failure(cause), { cause });
  }

  let waiting = "";
  const record = (event: SessionEvent): void => {
    if (event.kind === "jobStart" && settings !== context.conf.getAll()) {
      settings = context.conf.getAll();
      waiting += settingsLine();
    }
    waiting += lineOf(event);
    if (FREQUENT.includes(event.kind) && waiting.length < BUFFER_LENGTH) return;
    try {
      appendFileSync(path, waiting);
      waiting = "";
    } catch (cause) {
      context.listeners.delete(record);
      context.warn("EVENT_LOG_FAILED", `${failure(cause)} The session goes on without it.`);
    }
  };
  context.listeners.add(record);
}
