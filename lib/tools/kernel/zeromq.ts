/** The little that the kernel needs of ZeroMQ, which is an optional peer. */
import { UsageError } from "../../base/errors/lineal-error.js";

export interface Socket extends AsyncIterable<Buffer[]> {
  bind(address: string): Promise<void>;
  send(frames: readonly (Buffer | string)[]): Promise<void>;
  close(): void;
}

type Kinds = Record<"Router" | "Publisher" | "Reply", new (options: object) => Socket>;

export function zeromq(): Kinds {
  try {
    return module.require("zeromq") as Kinds;
  } catch (cause) {
    const message = "The Jupyter kernel needs the package zeromq, installed beside Lineal. Run: npm install zeromq";
    throw new UsageError("MISSING_DEPENDENCY", message, { cause });
  }
}
