/** What the watchdog's thread runs beside a driver. */
import { workerData } from "node:worker_threads";
import type { Briefing } from "./probe.js";
import { watch } from "./watch.js";

watch("threads", (workerData as { briefing: Briefing }).briefing);
