/** The second thread of an executor's process. It acts when the first cannot, because a task never yields. */
import { Socket } from "node:net";
import { parentPort, workerData } from "node:worker_threads";
import { removeLeftover } from "../../../../base/files/scratch.js";
import type { Briefing } from "../memory/probe.js";
import { watch } from "../memory/watch.js";
import { killGroup, LIFELINE } from "./messages.js";

const { scratch, briefing } = workerData as { scratch: string; briefing: Briefing };

watch("main", briefing);
parentPort!.on("message", () => killGroup(process.pid));

// The driver kills this process before it lets go of the lifeline. So if the line closes, the driver has died.
new Socket({ fd: LIFELINE, readable: true, writable: false })
  .on("error", () => undefined)
  .on("close", () => {
    removeLeftover(scratch);
    killGroup(process.pid);
  })
  .resume();
