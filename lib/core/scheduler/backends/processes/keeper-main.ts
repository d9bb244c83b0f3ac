/** The second thread of an executor's process. It acts when the first cannot, because a task never yields. */
import { writeSync } from "node:fs";
import { Socket } from "node:net";
import { parentPort, workerData } from "node:worker_threads";
import { removeLeftover } from "../../../../base/files/scratch.js";
import type { Briefing } from "../memory/probe.js";
import { watch } from "../memory/watch.js";
import { killGroup, LIFELINE } from "./messages.js";

export interface KeeperOrders {
  readonly scratch: string;
  /** How much one call that cannot be interrupted may allocate, and the error to leave if it takes more. */
  readonly runaway: { readonly bytes: number; readonly lastWords: Uint8Array };
}

const { scratch, runaway, briefing } = workerData as KeeperOrders & { briefing: Briefing };

watch("main", briefing, (growth) => {
  if (growth <= runaway.bytes) return;
  try {
    writeSync(LIFELINE, runaway.lastWords);
  } finally {
    killGroup(process.pid);
  }
});
parentPort!.on("message", () => killGroup(process.pid));

// The driver kills this process before it lets go of the lifeline. So if the line closes, the driver has died.
new Socket({ fd: LIFELINE, readable: true, writable: false })
  .on("error", () => undefined)
  .on("close", () => {
    removeLeftover(scratch);
    killGroup(process.pid);
  })
  .resume();
