/** The driver's half of an executor in a child process. The other half is process-main.ts. */
import { type ChildProcess, fork } from "node:child_process";
import type { Socket } from "node:net";
import { join } from "node:path";
import { deserialize } from "node:v8";
import { JobError } from "../../../../base/errors/lineal-error.js";
import { mainGlobal } from "../../../closure/reflection/realm.js";
import type { ExecutorOptions, ExecutorReply, ExecutorRequest } from "../../../executor/executor.js";
import { type PackedError, unpackError } from "../../../executor/packed-error.js";
import type { Container } from "../local.js";
import { headStartFlags } from "../memory/head-start.js";
import { heapSizes } from "../memory/limits.js";
import { type Answer, type Call, killGroup, LIFELINE, type Surroundings } from "./messages.js";

/** A worker thread's stack, in KB, so that a function can recurse as deeply here. Windows gives a process too little. */
const STACK = process.platform === "win32" ? [] : ["--stack-size=3900"];

const living = new Set<number>();
const killAll = (): void => living.forEach(killGroup);

export class ExecutorProcess implements Container {
  static readonly outlivesDriver = true;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  readonly #calls = new Map<number, (answer: Answer) => void>();
  #serial = 0;
  #isEnding = false;
  /** The surroundings that the child was last told of, as JSON. */
  #told = "";

  constructor(id: string, options: ExecutorOptions, onDeath: (cause: unknown) => void) {
    const child = (this.#child = start(id, options));
    const { pid } = child;
    if (pid !== undefined) {
      // Ahead of the listener that removes the scratch folder.
      if (living.size === 0) mainGlobal.process.prependListener("exit", killAll);
      living.add(pid);
      child.on("exit", () => {
        killGroup(pid);
        if (living.delete(pid) && living.size === 0) mainGlobal.process.off("exit", killAll);
      });
    }
    const lastWords: Buffer[] = [];
    let failure: unknown;
    this.#lifeline?.on("data", (bytes: Buffer) => lastWords.push(bytes)).on("error", () => undefined);
    child.on("message", (answer: Answer) => this.#calls.get(answer?.call)?.(answer));
    child.on("error", (cause) => {
      failure = new JobError("EXECUTOR_EXITED", `The executor's process could not start: ${cause.message}`, { cause });
    });
    this.#ended = new Promise((resolve) => {
      child.on("close", (code, signal) => {
        onDeath(failure ?? readLastWords(lastWords) ?? exitError(code, signal));
        resolve();
      });
    });
    this.#holdDriver();
  }

  call(request: ExecutorRequest): Promise<ExecutorReply> {
    return new Promise((resolve, reject) => {
      const call = this.#serial++;
      // A message that cannot be delivered means a dead child, which "close" reports.
      this.#child.send?.({ call, request, surroundings: this.#news() } satisfies Call, () => undefined);
      this.#calls.set(call, (answer) => {
        this.#calls.delete(call);
        this.#holdDriver();
        if ("reply" in answer) resolve(answer.reply);
        else reject(unpackError(answer.error));
      });
      this.#holdDriver();
    });
  }

  terminate(): Promise<void> {
    this.#isEnding = true;
    this.#holdDriver();
    if (living.has(this.#child.pid!)) killGroup(this.#child.pid!);
    return this.#ended;
  }

  get #lifeline(): Socket | undefined {
    return (this.#child.stdio?.[LIFELINE] ?? undefined) as Socket | undefined;
  }

  /** Keeps the driver alive for as long as it waits for something from the child, and no longer. */
  #holdDriver(): void {
    const method = this.#isEnding || this.#calls.size > 0 ? "ref" : "unref";
    for (const handle of [this.#child, this.#child.channel, this.#lifeline]) handle?.[method]();
  }

  #news(): Surroundings | undefined {
    const now = { cwd: workingFolder(), env: { ...process.env } };
    const before = this.#told;
    this.#told = JSON.stringify(now);
    return this.#told === before ? undefined : now;
  }
}

function start(id: string, options: ExecutorOptions): ChildProcess {
  const { maxOldGenerationSizeMb: old, maxYoungGenerationSizeMb: young } = heapSizes(options.memory);
  return fork(join(__dirname, "process-main.js"), [id, JSON.stringify(options)], {
    // The driver's loaders, its `--eval` and its debugger's port are no business of an executor.
    execArgv: [
      `--max-old-space-size=${old}`,
      `--max-semi-space-size=${Math.ceil(young / 3)}`,
      ...headStartFlags(options.memory),
      ...STACK,
    ],
    env: { ...process.env, NODE_OPTIONS: process.env["NODE_OPTIONS"]?.replace(/(^|\s)--inspect\S*/g, "") },
    stdio: ["ignore", "inherit", "inherit", "ipc", "pipe"],
    serialization: "advanced",
    // In a group of its own, it does not hear Ctrl-C. The driver decides what that means.
    detached: process.platform !== "win32",
  });
}

function workingFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined; // It has been removed.
  }
}

function readLastWords(chunks: readonly Buffer[]): unknown {
  try {
    return unpackError(deserialize(Buffer.concat(chunks)) as PackedError);
  } catch {
    return undefined; // There were none, or they were cut short.
  }
}

function exitError(code: number | null, signal: NodeJS.Signals | null): JobError {
  if (!signal) return new JobError("EXECUTOR_EXITED", `The executor's process exited with code ${code}.`);
  const hint = ["SIGKILL", "SIGTERM", "SIGINT", "SIGHUP"].includes(signal)
    ? "If nobody asked for that, the machine may be short of memory: lower executor.memory, or use fewer executors."
    : "A task called process.abort(), crashed in native code, or made one value too large for V8 or for executor.memory.";
  return new JobError("EXECUTOR_EXITED", `The executor's process was ended by ${signal}. ${hint}`);
}
