/**
 * The Node process beside a Spark executor. relay.py starts it and hands it parcels over a socket in a private folder.
 * It has a thread for each of the Spark executor's cores, and ends when that executor does.
 */
import { randomUUID } from "node:crypto";
import { createServer } from "node:net";
import { dirname } from "node:path";
import { deserialize, serialize } from "node:v8";
import { createScratch, removeLeftover } from "../../../../base/files/scratch.js";
import { packError } from "../../../executor/packed-error.js";
import { seal, unseal } from "./envelope.js";
import { HostedExecutor } from "./hosted-executor.js";
import { onMessage, type Parcel, type Receipt, writeMessage } from "./messages.js";

const [socketPath, packages, owner] = process.argv.slice(2) as [string, string, string];
const HOST = randomUUID();
const scratch = createScratch(process.env["SPARK_LOCAL_DIRS"]?.split(",")[0]).path;
const executors = new Map<string, HostedExecutor>();

async function serve(message: Buffer): Promise<Uint8Array> {
  const [environment, sealed] = deserialize(message) as [Record<string, string>, Uint8Array];
  Object.assign(process.env, environment);
  const parcel = await unseal<Parcel>(sealed, scratch);
  for (const id of parcel.retired) {
    executors.get(id)?.end();
    executors.delete(id);
  }
  const executor =
    executors.get(parcel.executor) ?? new HostedExecutor(parcel.executor, { ...parcel.budget, scratch }, packages);
  executors.set(parcel.executor, executor);
  return seal({ host: HOST, ...(await executor.handle(parcel)) }, parcel.overflow, scratch);
}

createServer((socket) => {
  socket.on("error", () => socket.destroy());
  onMessage(socket, (message) => {
    const refusal = (error: unknown): Buffer =>
      serialize({ host: HOST, answers: [], output: [], death: packError(error) } satisfies Receipt);
    void serve(message)
      .catch(refusal)
      .then((receipt) => writeMessage(socket, receipt));
  });
}).listen(socketPath);

// Spark's Python daemon hangs up on its process group when the executor ends. If it is killed outright, we notice.
process.on("exit", () => removeLeftover(dirname(socketPath)));
for (const signal of ["SIGHUP", "SIGTERM"]) process.on(signal, () => process.exit());
setInterval(() => {
  try {
    process.kill(Number(owner), 0);
  } catch {
    process.exit();
  }
}, 1000);
