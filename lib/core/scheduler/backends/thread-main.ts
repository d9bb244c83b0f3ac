/** What an executor's thread runs. */
import { join } from "node:path";
import { parentPort, workerData } from "node:worker_threads";
import { saveCompiledCode } from "../../../base/start-up/compile-cache.js";
import { requireQuickly } from "../../../base/start-up/quick-require.js";

requireQuickly(module); // The compiler leaves the imports below this line, so it applies to them.

import { relocatePackages } from "../../closure/modules/loading.js";
import { createExecutor, type ExecutorOptions, type ExecutorRequest } from "../../executor/executor.js";
import { packError } from "../../executor/packed-error.js";
import { limitGarbage } from "../../storage/garbage-limit.js";
import { arrayLengthChecks } from "./memory/array-length.js";
import { holdingChecks, installGuard } from "./memory/guard.js";
import { flushOutput } from "./output.js";

const { expose } = module.require("threads/worker") as {
  expose(handler: (request: ExecutorRequest) => Promise<unknown>): void;
};

// `threads` swallows uncaught errors. A thread in an unknown state should die, and be replaced.
process.removeAllListeners("uncaughtException").removeAllListeners("unhandledRejection");
// It also defines `self`, which makes other packages believe that they are in a browser.
Reflect.deleteProperty(globalThis, "self");

const { id, options, packages } = workerData as { id: string; options: ExecutorOptions; packages?: string };
if (packages !== undefined) relocatePackages(({ root }) => join(packages, root));
const executor = createExecutor(id, options);
limitGarbage(options.memory);
installGuard(
  [...holdingChecks(options), ...arrayLengthChecks()],
  (error) => parentPort!.postMessage({ lastWords: packError(error) }),
  // The native half of `process.exit`.
  (process as unknown as { reallyExit(code: number): void }).reallyExit.bind(process, 1),
);

expose(async (request) => {
  const reply = await executor.handle(request);
  await flushOutput();
  saveCompiledCode(); // A thread gets no notice of its end.
  // Copied, never transferred. Once a thread has given a buffer away, V8 checks for that at each access to any typed
  // array in the thread, and loops over them take twice as long.
  return reply;
});
