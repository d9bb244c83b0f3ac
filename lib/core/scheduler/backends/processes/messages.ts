/** What the driver and an executor's process say to each other. */
import type { ExecutorReply, ExecutorRequest } from "../../../executor/executor.js";
import type { PackedError } from "../../../executor/packed-error.js";

/** What threads share with the driver by nature, and a process must be told. */
export interface Surroundings {
  readonly cwd: string | undefined;
  readonly env: NodeJS.ProcessEnv;
}

export interface Call {
  readonly call: number;
  readonly request: ExecutorRequest;
  /** Present when they have changed. */
  readonly surroundings: Surroundings | undefined;
}

export type Answer = { readonly call: number } & ({ readonly reply: ExecutorReply } | { readonly error: PackedError });

/**
 * The descriptor of a pipe beside the channel for calls. The child sees it close when the driver dies, however that
 * happens. A child that knows why it is about to die writes that error to it.
 */
export const LIFELINE = 4;

/** Kills an executor's process, and the processes that its tasks started. */
export function killGroup(pid: number): void {
  try {
    process.kill(process.platform === "win32" ? pid : -pid, "SIGKILL");
  } catch {
    // They have all ended.
  }
}
