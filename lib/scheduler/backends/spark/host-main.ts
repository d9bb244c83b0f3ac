/**
 * The Node process beside a Spark executor. relay.py starts it and hands it parcels over a socket in a private folder.
 * It has a thread for each of the Spark executor's cores, and ends when that executor does.
 */
import { randomUUID } from "node:crypto";
import { createServer, type Socket } from "node:net";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { executorFolder, type ExecutorRequest } from "../../../executor/executor.js";
import { packError } from "../../../executor/packed-error.js";
import type { Reply } from "../../../executor/protocol.js";
import { createScratch, removeLeftover } from "../../../files/scratch.js";
import { ExecutorThread } from "../executor-thread.js";
import { seal, unseal } from "./envelope.js";
import { onMessage, type Parcel, type Receipt, writeMessage } from "./messages.js";
import { StoreGateway } from "./through-store.js";

const [socketPath, packages, owner] = process.argv.slice(2) as [string, string, string];
const HOST = randomUUID();
const scratch = createScratch(process.env["SPARK_LOCAL_DIRS"]?.split(",")[0]).path;
const slots = new Map<string, Slot>();

/** One Lineal executor. */
class Slot {
  readonly #output: Receipt["output"][number][] = [];
  readonly #thread: ExecutorThread;
  readonly #gateway: StoreGateway;
  #died: ((cause: unknown) => void) | undefined;
  #death: { cause: unknown } | undefined;

  constructor(id: string, memory: number) {
    const options = { memory, scratch };
    const onDeath = (cause: unknown): void => {
      this.#death = { cause };
      this.#died?.(cause);
      removeLeftover(executorFolder(options, id));
    };
    this.#thread = new ExecutorThread(id, options, onDeath, {
      packages,
      capture: (stream, bytes) => this.#output.push({ stream, bytes }),
    });
    this.#gateway = new StoreGateway(
      join(executorFolder(options, id), "store"),
      (request) =>
        new Promise((resolve, reject) => {
          this.#died = reject;
          if (this.#death) reject(this.#death.cause);
          else
            (this.#thread.call(request as unknown as ExecutorRequest) as Promise<unknown> as Promise<Reply>).then(
              resolve,
              reject,
            );
        }),
    );
  }

  async handle({ requests }: Parcel): Promise<Receipt> {
    const answers: Receipt["answers"][number][] = [];
    for (const request of requests) {
      const answer = await this.#gateway.call(request).then(
        (reply) => ({ reply }),
        (error: unknown) => ({ error: packError(error) }),
      );
      if (this.#death) break;
      answers.push(answer);
    }
    return {
      host: HOST,
      answers,
      output: this.#output.splice(0),
      ...(this.#death && { death: packError(this.#death.cause) }),
    };
  }

  end(): void {
    void this.#thread.terminate();
  }
}

async function serve(socket: Socket, message: Buffer): Promise<Uint8Array> {
  const [environment, sealed] = deserialize(message) as [Record<string, string>, Uint8Array];
  Object.assign(process.env, environment);
  const parcel = await unseal<Parcel>(sealed, scratch);
  for (const id of parcel.retired) {
    slots.get(id)?.end();
    slots.delete(id);
  }
  const slot = slots.get(parcel.executor) ?? new Slot(parcel.executor, parcel.memory);
  slots.set(parcel.executor, slot);
  // The relay hangs up early when Spark kills its task.
  const abandon = (): void => slot.end();
  socket.once("close", abandon);
  try {
    return await seal(await slot.handle(parcel), parcel.overflow, scratch);
  } finally {
    socket.off("close", abandon);
  }
}

createServer((socket) => {
  socket.on("error", () => socket.destroy());
  onMessage(socket, (message) => {
    const refusal = (error: unknown): Buffer =>
      serialize({ host: HOST, answers: [], output: [], death: packError(error) } satisfies Receipt);
    void serve(socket, message)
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
