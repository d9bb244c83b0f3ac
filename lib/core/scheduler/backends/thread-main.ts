/** What an executor's thread runs. */
import { join } from "node:path";
import { workerData } from "node:worker_threads";
import { relocatePackages } from "../../closure/modules/loading.js";
import { createExecutor, type ExecutorOptions, type ExecutorRequest } from "../../executor/executor.js";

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

expose(async (request) => {
  const reply = await executor.handle(request);
  // A thread's output reaches the terminal through the driver, which may exit as soon as it has the reply.
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((flushed) => stream.write("", flushed));
  }
  // Copied, never transferred. Once a thread has given a buffer away, V8 checks for that at each access to any typed
  // array in the thread, and loops over them take twice as long.
  return reply;
});
