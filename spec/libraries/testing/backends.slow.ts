import { InlineBackend } from "#lib/core/scheduler/backends/inline";
import { ExecutorThread } from "#lib/core/scheduler/backends/executor-thread";
import { LocalBackend } from "#lib/core/scheduler/backends/local";
import { ExecutorProcess } from "#lib/core/scheduler/backends/processes/executor-process";
import { createExecutor } from "lineal";
import { checkScheduler } from "lineal/testing";
import { expect, it } from "vitest";

it("the inline backend keeps the contract", () => checkScheduler(new InlineBackend(), { seed: 1 }));

it("the thread pool keeps the contract", () => checkScheduler(new LocalBackend(2, ExecutorThread), { seed: 1 }));

it("the pool of processes keeps the contract", () => checkScheduler(new LocalBackend(2, ExecutorProcess), { seed: 1 }));

/** Two executors on this thread, correct but for what `flaws` replaces. */
function backendWith(flaws) {
  const executors = new Map();
  let serial = 0;
  return {
    parallelism: 2,
    executors,
    add(id = String(serial++)) {
      executors.set(id, createExecutor(id, this.host.options));
      this.host.executorAdded(id);
    },
    start(host) {
      this.host = host;
      this.add();
      this.add();
    },
    send: (id, request) => executors.get(id).handle(request),
    kill(id) {
      this.host.executorLost(id);
      this.add();
    },
    stop: () => executors.forEach((executor) => executor.close()),
    ...flaws,
  };
}

it("a plain backend of one's own keeps it", () => checkScheduler(backendWith({}), { seed: 1 }));

it.concurrent.each([
  [
    "carry requests and replies unchanged",
    {
      send(id, request) {
        return this.executors.get(id).handle(JSON.parse(JSON.stringify(request)));
      },
    },
  ],
  [
    "keep an executor, and so its cache",
    {
      send(id, request) {
        return createExecutor(id, this.host.options).handle(request);
      },
    },
  ],
  [
    "even while a task runs",
    {
      send(id, request) {
        return (this.queue = Promise.resolve(this.queue).then(() => this.executors.get(id).handle(request)));
      },
    },
  ],
  [
    "announce another",
    {
      kill(id) {
        this.host.executorLost(id);
      },
    },
  ],
  [
    "announced twice",
    {
      kill(id) {
        this.host.executorLost(id);
        this.add(id);
      },
    },
  ],
  ["stop when it is told to", { stop: () => Promise.reject(new Error("no")) }],
])("names the duty that is not met: %s", async (words, flaws) => {
  // The limit is for the flaws that hang. Each clause before them takes a few milliseconds.
  const error = await checkScheduler(backendWith(flaws), { seed: 1, numRuns: 1, timeout: 10_000 }).catch(
    (thrown) => thrown,
  );
  expect(error).toMatchObject({ code: "BACKEND_CONTRACT", message: expect.stringContaining(words) });
});
