/** What the thread runs that loads a package afresh, as an executor would. */
import { parentPort, workerData } from "node:worker_threads";
import type { PackageModule } from "../graph.js";
import type { Wire } from "../shipped.js";
import { runSetup } from "./adoption.js";
import { survey } from "./survey.js";

const { modules, setups } = workerData as { modules: PackageModule[]; setups: Wire[] };

void (async () => {
  for (const setup of setups) await runSetup(setup);
  parentPort!.postMessage(await survey(modules));
})();
