import { bytes, choice, count, duration, fixed, flag, text } from "./setting.js";

/** Settings of the RDD core. The session fills in those that depend on the machine. */
export const coreKeys = {
  "app.name": fixed(text("lineal")),
  master: fixed(text("local[*]")),
  "default.parallelism": count(undefined),
  "executor.memory": fixed(bytes(undefined)),
  "driver.maxResultSize": bytes(2 ** 30),
  "local.dir": fixed(text(undefined)),
  "checkpoint.dir": text(undefined),
  "scheduler.mode": fixed(choice(["FAIR", "FIFO"])),
  "task.maxFailures": count(4),
  "task.timeout": duration(undefined),
  "ui.retainedJobs": count(1000),
  "ui.retainedTasks": count(100_000),
  "ui.showConsoleProgress": flag(true),
  "ui.tableWidth": count(undefined),
  "eventLog.dir": fixed(text(undefined)),
};
