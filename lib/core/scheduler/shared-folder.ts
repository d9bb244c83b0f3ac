import { rmSync } from "node:fs";
import { basename, join } from "node:path";
import type { ExecutorOptions } from "../executor/executor.js";
import { SharedRoom } from "./shared-room.js";

/** Where the driver and the executors leave files for each other: the scratch folder, or a cluster's store. */
export interface SharedFolder {
  readonly path: string;
  /** Set if they share memory too. */
  readonly room?: SharedRoom | undefined;
  /** Removes the file that has the same name as this one, if there is any. */
  remove(file: string): void;
}

/** What all the shuffles that stay in memory may take together, as a share of one executor's budget. */
const SHARE_OF_MEMORY = 1 / 16;

export function localSharedFolder({ scratch: path, memory }: ExecutorOptions, sharesMemory = false): SharedFolder {
  const room = sharesMemory ? new SharedRoom(memory * SHARE_OF_MEMORY) : undefined;
  return {
    path,
    room,
    remove(file) {
      room?.settle(file, 0);
      rmSync(join(path, basename(file)), { force: true });
    },
  };
}
