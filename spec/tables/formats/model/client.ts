/** A process that reads and writes one table when it is told to, and that can die in the middle of a write. */
import fs from "node:fs";
import { Socket } from "node:net";
import { LinealError, Session } from "lineal";
import type { Operation, Row } from "./history.js";
import type { Store } from "./model.js";

export interface Request {
  readonly operation: Operation;
  /** A step is a change to the disk or a message to a server. The process stalls or dies just after this one. */
  readonly trouble?: { readonly step: number; readonly kind: "stall" | "kill" };
}

export interface Reply {
  readonly steps: number;
  readonly rows?: Row[];
  /** An error that is not Lineal's own has no code. */
  readonly error?: { readonly code?: string; readonly message: string };
}

const STALL_MS = 25;
const store = JSON.parse(process.argv[1]!) as Store;
const session = Session.builder().master("inline").create();
let steps = 0;
let trouble: Request["trouble"];

function countSteps(owner: object, method: string): void {
  const real = Reflect.get(owner, method) as (...given: unknown[]) => unknown;
  Reflect.set(owner, method, function (this: unknown, ...given: unknown[]) {
    const result = real.apply(this, given);
    if (++steps !== trouble?.step) return result;
    if (trouble.kind === "kill") process.kill(process.pid, "SIGKILL");
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, STALL_MS);
    return result;
  });
}

async function perform(operation: Operation): Promise<Row[] | undefined> {
  const { format, path, options, readOptions, partitionBy = [] } = store;
  if (operation.kind === "read") {
    const reader = session.read.format(format).options({ ...options, ...readOptions });
    const table = await (path === undefined ? reader.load() : reader.load(path));
    return (await table.select("job", "part", "seq").collectArrays()) as unknown as Row[];
  }
  const writer = session
    .createDataFrame(session.parallelize([...operation.rows], 2), "job INT, part INT, seq INT")
    .write.format(format)
    .mode(operation.kind === "append" ? "append" : "overwrite")
    .options({ ...options, ...(operation.kind === "dynamic" && { partitionOverwriteMode: "dynamic" }) });
  await (partitionBy.length > 0 ? writer.partitionBy(...(partitionBy as "part"[])) : writer).save(path);
  return undefined;
}

for (const method of ["renameSync", "unlinkSync", "rmSync", "writeFileSync"]) countSteps(fs, method);
countSteps(Socket.prototype, "write");

process.on("disconnect", () => process.exit());
process.on("message", (request: Request) => {
  [steps, trouble] = [0, request.trouble];
  const reply = (outcome: Omit<Reply, "steps">): void => {
    trouble = undefined;
    process.send!({ ...outcome, steps });
  };
  perform(request.operation).then(
    (rows) => reply({ rows }),
    (error: Error) =>
      reply({ error: { code: error instanceof LinealError ? error.code : undefined, message: error.message } }),
  );
});
