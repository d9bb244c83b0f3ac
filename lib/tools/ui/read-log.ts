import { createReadStream } from "node:fs";
import { createInterface } from "node:readline";
import type * as t from "io-ts";
import { Configuration } from "../../base/config/configuration.js";
import type { ShownSettings } from "../../base/config/redaction.js";
import { IOError, LinealError, SerializationError } from "../../base/errors/lineal-error.js";
import { EVENT_NAMES, type SessionEvent } from "../../core/scheduler/events.js";
import { LOG_FORMAT, LOG_VERSION } from "../../session/event-log.js";
import { History } from "../../session/history.js";
import { ENTRY, EVENTS, HEADER, SETTINGS, TIMED } from "./log-entries.js";
import type { Run } from "./run.js";

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** Replays an event log. Its last line may be cut short, as when the program was killed. */
export async function readLog(path: string): Promise<Run> {
  const invalid = (reason: string): SerializationError =>
    new SerializationError("INVALID_EVENT_LOG", `Cannot open the event log ${path}: ${reason}.`);
  const defaults = new Configuration().getAll();
  let settings: ShownSettings = {};
  const limit = (key: "ui.retainedJobs" | "ui.retainedTasks"): number => Number(settings[key]) || defaults[key];
  const history = new History(() => ({
    "ui.retainedJobs": limit("ui.retainedJobs"),
    "ui.retainedTasks": limit("ui.retainedTasks"),
  }));

  let number = 0;
  function decode<A>(codec: t.Decoder<unknown, A>, entry: unknown): A {
    const decoded = codec.decode(entry);
    if (decoded._tag === "Right") return decoded.right;
    const field = decoded.left[0]!.context.flatMap(({ key }) => key || []).join(".");
    throw invalid(`line ${number} ${field ? `has a wrong or missing "${field}"` : "is not an event"}`);
  }
  function take(entry: unknown): void {
    const { kind } = decode(ENTRY, entry);
    if (kind === "settings") settings = decode(SETTINGS, entry).settings;
    const known = EVENT_NAMES.find((name) => name === kind);
    if (known) history.record({ ...decode<object>(EVENTS[known], entry), ...decode(TIMED, entry) } as SessionEvent);
  }
  function checkHeader(entry: unknown): void {
    if (!HEADER.is(entry) || entry.format !== LOG_FORMAT) throw invalid("it is not one of Lineal's");
    if (entry.version > LOG_VERSION) throw invalid(`it has version ${entry.version}, which needs a newer Lineal`);
  }

  const input = createReadStream(path);
  try {
    let broken: number | undefined;
    for await (const line of createInterface({ input, crlfDelay: Infinity })) {
      if (broken !== undefined) throw invalid(`line ${broken} is not JSON`);
      const entry = parse(line);
      if (++number === 1) checkHeader(entry);
      else if (entry === undefined) broken = number;
      else take(entry);
    }
  } catch (cause) {
    if (cause instanceof LinealError) throw cause;
    throw new IOError("CANNOT_READ_FILE", `Cannot read ${path}: ${(cause as Error).message}.`, { cause });
  } finally {
    input.destroy();
  }
  if (number === 0) throw invalid("it is empty");
  return { history, isLive: false, settings: () => settings, now: () => history.lastEventAt };
}
