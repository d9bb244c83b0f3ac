/** Where the worker starts. It runs one program, and then stays to destroy things and to run the last action again. */
import { writeFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import type { Command, Report } from "../protocol.js";
import { compile } from "./program/compile.js";
import { redirectOutput } from "./program/output.js";
import { currentLine, installRuntime } from "./program/runtime.js";
import { importer } from "./program/imports.js";
import { describeFailure } from "./recording/failure.js";
import { Journal } from "./recording/journal.js";
import { SessionRecorder } from "./recording/session-recorder.js";

/** The parts of a worker's global scope that are used here. */
interface WorkerScope {
  addEventListener(type: "message", listener: (event: { ports: Port[] }) => void, options: object): void;
  addEventListener(type: "error" | "unhandledrejection", listener: (event: Uncaught) => void): void;
}

interface Uncaught {
  readonly error?: unknown;
  readonly reason?: unknown;
  preventDefault(): void;
}

interface Port {
  onmessage: (event: { data: Command }) => void;
  postMessage(report: Report): void;
}

const scope = globalThis as unknown as WorkerScope;

function serve(port: Port): void {
  const journal = new Journal((steps) => port.postMessage({ kind: "steps", steps }));
  const recorder = new SessionRecorder(journal);
  const fail = (error: unknown): void => {
    recorder.noteStored();
    journal.add(describeFailure(error, currentLine()));
  };

  async function obey(command: Command): Promise<void> {
    switch (command.kind) {
      case "run":
        for (const { name, bytes } of command.files) writeFileSync(name, bytes);
        return compile(command.program)(importer((session) => recorder.watch(session)));
      case "destroy":
        return recorder.destroy(command.place);
      case "kill":
        return recorder.kill(command.executor);
      case "repeat":
        return recorder.repeat();
    }
  }

  async function carryOut(command: Command): Promise<void> {
    await obey(command).catch(fail);
    // The program may have started an action without waiting for it.
    do await setImmediate();
    while (recorder.isBusy);
    recorder.noteStored();
    port.postMessage({ kind: "idle", repeatable: recorder.repeatable });
  }

  installRuntime({
    beforeCall: (name) => recorder.beforeCall(name),
    countCall: (line, isCopy) => recorder.countCall(line, isCopy),
  });
  redirectOutput((text, isWarning) => recorder.print(text, isWarning));
  for (const type of ["error", "unhandledrejection"] as const)
    scope.addEventListener(type, (event) => (event.preventDefault(), fail(event.error ?? event.reason)));
  let last = Promise.resolve();
  port.onmessage = ({ data }) => void (last = last.then(() => carryOut(data)));
}

scope.addEventListener("message", ({ ports }) => serve(ports[0]!), { once: true });
