/** What the driver and the Node process beside a Spark executor say to each other. Spark carries it as plain bytes. */
import type { Socket } from "node:net";
import type { ExecutorOptions } from "../../../executor/executor.js";
import type { PackedError } from "../../../executor/packed-error.js";
import type { Reply, Request } from "../../../executor/protocol.js";

/**
 * The work of one Spark task: requests for one executor, to be handled in order. They are numbered from `first`. Those
 * of a Spark task that was interrupted come again in the next parcel, and are handled only once.
 */
export interface Parcel {
  readonly executor: string;
  readonly budget: Omit<ExecutorOptions, "scratch">;
  readonly first: number;
  readonly requests: readonly Request[];
  /** Executors that the driver has given up. A host that still has one ends it. */
  readonly retired: readonly string[];
  /** Where to put a receipt that is too large to go through Spark. */
  readonly overflow: string;
}

export interface Receipt {
  /** Differs if the host was restarted, and so has lost its caches. */
  readonly host: string;
  /** One for each request, or none if the executor has died. */
  readonly answers: readonly ({ readonly reply: Reply } | { readonly error: PackedError })[];
  readonly death?: PackedError;
  /** What the tasks printed. */
  readonly output: readonly { readonly stream: "stdout" | "stderr"; readonly bytes: Uint8Array }[];
}

/** A message is its length, in four bytes with the most significant first, and then its bytes. Python does the same. */
export function writeMessage(socket: Socket, bytes: Uint8Array): void {
  const length = Buffer.alloc(4);
  length.writeUInt32BE(bytes.length);
  socket.write(Buffer.concat([length, bytes]));
}

export function onMessage(socket: Socket, receive: (bytes: Buffer) => void): void {
  let pending = Buffer.alloc(0);
  socket.on("data", (chunk: Buffer) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 4 && pending.length >= 4 + pending.readUInt32BE()) {
      const message = pending.subarray(4, 4 + pending.readUInt32BE());
      pending = pending.subarray(4 + message.length);
      receive(message);
    }
  });
}
