/** Runs a program over each partition: records go to its input as lines, and the lines of its output come back. */
import type { ChildProcessWithoutNullStreams as Child } from "node:child_process";
import { DataError, IOError, UsageError } from "../../../base/errors/lineal-error.js";
import { onDemand } from "../../../base/on-demand.js";
import { remote } from "../../closure/remote.js";
import type { Batches } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import { lineOf } from "./files.js";

const processes = onDemand<typeof import("node:child_process")>(module, "node:child_process");

/** How `pipe` starts its program. */
export interface PipeOptions {
  /** Variables to add to the executor's own environment. */
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** The folder to run it in, on the executor's machine. */
  readonly cwd?: string | undefined;
}

/** How much of the end of a program's error output is kept, to show if it fails. */
const COMPLAINT_CHARS = 2000;

export const piping = remote(
  module,
  ([program, ...args]: readonly string[], { env, cwd }: PipeOptions): Compute<unknown, string> =>
    async function* ([input], { signal }) {
      const batches = await input!.open();
      const child = processes().spawn(program!, args, { cwd, env: { ...process.env, ...env } });
      const end = (): void => {
        child.kill("SIGKILL");
        for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
      };
      signal.addEventListener("abort", end);
      const exited = failureOf(child, program!);
      const fed = feed(child, batches).catch((error: unknown) => (end(), { error }));
      try {
        yield* linesOf(child.stdout, program!);
        const failure = await exited;
        if (failure) throw failure;
      } catch (error) {
        end();
        throw (await fed)?.error ?? error; // If the input failed, that is why the program did.
      } finally {
        end();
        signal.removeEventListener("abort", end);
        await fed;
      }
      const unfed = await fed;
      if (unfed) throw unfed.error;
    },
);

/** A program may stop reading early, as `head` does. That is no error. */
async function feed({ stdin }: Child, batches: Batches<unknown>): Promise<undefined> {
  stdin.on("error", () => undefined);
  for await (const batch of batches) {
    if (stdin.destroyed) return;
    const text = batch.map(lineOf).join("");
    await new Promise((written) => stdin.write(text, written));
  }
  stdin.end();
}

async function* linesOf(output: AsyncIterable<Uint8Array>, program: string): AsyncGenerator<string[]> {
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const decode = (bytes?: Uint8Array): string => {
    try {
      return decoder.decode(bytes, { stream: bytes !== undefined });
    } catch (cause) {
      throw new DataError("INVALID_ENCODING", `The output of ${program} is not UTF-8 text, which pipe needs.`, {
        cause,
      });
    }
  };
  let unfinished = "";
  for await (const bytes of output) {
    const lines = decode(bytes).split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop()!;
    yield lines.map((line) => (line.endsWith("\r") ? line.slice(0, -1) : line));
  }
  if ((unfinished += decode())) yield [unfinished];
}

function failureOf(child: Child, program: string): Promise<Error | undefined> {
  let complaint = "";
  child.stderr
    .setEncoding("utf8")
    .on("data", (text: string) => (complaint = (complaint + text).slice(-COMPLAINT_CHARS)));
  return new Promise((resolve) => {
    child.on("error", (cause) => {
      const message =
        `pipe could not start ${JSON.stringify(program)}: ${cause.message}. The program must be installed where the ` +
        "executors run. No shell is used, so give each argument as an element of its own.";
      resolve(new UsageError("COMMAND_NOT_STARTED", message, { cause }));
    });
    child.on("close", (status, signal) => {
      const how = signal ? `was ended by ${signal}` : `exited with status ${status}`;
      const message = `${program}, run by pipe, ${how}.${complaint && ` It said: ${complaint.trim()}`}`;
      resolve(status === 0 ? undefined : new IOError("COMMAND_FAILED", message));
    });
  });
}
