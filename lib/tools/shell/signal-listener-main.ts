/**
 * The thread that hears SIGINT. An ordinary handler runs on the main thread, and so never while a cell is in a loop. But
 * any thread can run a script that the signal breaks into, and this one does nothing else.
 */
import { Session as Inspector } from "node:inspector";
import { runInNewContext } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";

/** A main thread that has not answered by now is taken to be in a loop. */
const PATIENCE_MS = 1000;

const answered = workerData as Int32Array;
const never = new Int32Array(new SharedArrayBuffer(4));

function tellMainThread(): void {
  Atomics.store(answered, 0, 0);
  parentPort!.postMessage("signal");
  if (Atomics.wait(answered, 0, 0, PATIENCE_MS) !== "timed-out") return;
  const inspector = new Inspector();
  inspector.connectToMainThread();
  inspector.post("Runtime.terminateExecution");
  inspector.disconnect();
}

function untilSignal(work: () => void): void {
  try {
    runInNewContext("work()", { work }, { breakOnSigint: true });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_INTERRUPTED") throw error;
  }
}

// The signal breaks into the innermost script. The outer one keeps it from ending the process between two inner ones.
for (let first = (): void => parentPort!.postMessage("armed"); ;) {
  untilSignal(() => {
    for (;;) {
      untilSignal(() => {
        const now = first;
        first = tellMainThread;
        now();
        Atomics.wait(never, 0, 0);
      });
    }
  });
}
