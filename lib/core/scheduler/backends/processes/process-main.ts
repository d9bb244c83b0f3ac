/** What an executor's process runs. Tasks have its main thread, where every native addon can load. */
import { writeSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { createExecutor, type ExecutorOptions } from "../../../executor/executor.js";
import { packError } from "../../../executor/packed-error.js";
import { limitGarbage } from "../../../storage/garbage-limit.js";
import { holdingChecks, installGuard, outOfMemory } from "../memory/guard.js";
import { hardLimit } from "../memory/limits.js";
import { Watchdog } from "../memory/watchdog.js";
import { flushOutput } from "../output.js";
import type { KeeperOrders } from "./keeper-main.js";
import { type Answer, type Call, LIFELINE, type Surroundings } from "./messages.js";

const [id, json] = process.argv.splice(2) as [string, string];
const options = JSON.parse(json) as ExecutorOptions;
const executor = createExecutor(id, options);
const lastWords = serialize(packError(outOfMemory(options.memory, "a single call took far more than it may hold")));
const orders: KeeperOrders = { scratch: options.scratch, runaway: { bytes: hardLimit(options.memory), lastWords } };
// It starts after the executor has made its folder, so that what it removes stays removed.
const keeper = new Watchdog(join(__dirname, "keeper-main.js"), orders).thread;

// A package that finds `process.send` would talk to the driver as if to its own parent.
const send = process.send!.bind(process);
delete process.send;

function sayWhy(error: unknown): void {
  try {
    writeSync(LIFELINE, serialize(packError(error)));
  } catch {
    // The driver has gone, or the error is too long for the pipe.
  }
}

limitGarbage(options.memory);
installGuard(holdingChecks(options), sayWhy, () => {
  keeper.postMessage("kill");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
});

process.on("uncaughtException", (error) => {
  if (process.listenerCount("uncaughtException") > 1) return; // A task has taken charge of them.
  sayWhy(error);
  process.exit(1);
});

function adopt({ cwd, env }: Surroundings): void {
  for (const name of Object.keys(process.env)) if (!Object.hasOwn(env, name)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, env);
  try {
    if (cwd !== undefined) process.chdir(cwd);
  } catch {
    // The folder has been removed, so no relative path leads anywhere on the driver either.
  }
}

async function answer({ call, request, surroundings }: Call): Promise<void> {
  const reply = (message: Answer): void => void send(message, undefined, undefined, () => undefined);
  try {
    if (surroundings) adopt(surroundings);
    const result = await executor.handle(request);
    await flushOutput();
    reply({ call, reply: result });
  } catch (error) {
    reply({ call, error: packError(error) });
  }
}

process.on("message", (call: Call) => void answer(call));
