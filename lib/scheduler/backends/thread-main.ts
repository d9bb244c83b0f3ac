/** What an executor's thread runs. */
import { join } from "node:path";
import { workerData } from "node:worker_threads";
import { relocatePackages } from "../../closure/modules/loading.js";
import { createExecutor, type ExecutorOptions, type ExecutorRequest } from "../../executor/executor.js";
import type { Reply } from "../../executor/protocol.js";

const { expose, Transfer } = module.require("threads/worker") as {
  expose(handler: (request: ExecutorRequest) => Promise<unknown>): void;
  Transfer(value: unknown, buffers: ArrayBufferLike[]): unknown;
};

// `threads` swallows uncaught errors. A thread in an unknown state should die, and be replaced.
process.removeAllListeners("uncaughtException").removeAllListeners("unhandledRejection");
// It also defines `self`, which makes other packages believe that they are in a browser.
Reflect.deleteProperty(globalThis, "self");

const { id, options, packages } = workerData as { id: string; options: ExecutorOptions; packages?: string };
if (packages !== undefined) relocatePackages(({ root }) => join(packages, root));
const executor = createExecutor(id, options);

expose(async (request) => {
  const reply = (await executor.handle(request)) as unknown as Reply;
  // A thread's output reaches the terminal through the driver, which may exit as soon as it has the reply.
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((flushed) => stream.write("", flushed));
  }
  const frames = reply.kind === "ran" && reply.result.kind === "returned" ? reply.result.frames : [];
  return Transfer(
    reply,
    frames.map(({ buffer }) => buffer),
  );
});
