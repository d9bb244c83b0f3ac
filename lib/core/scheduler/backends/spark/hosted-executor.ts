import { join } from "node:path";
import { removeLeftover } from "../../../../base/files/scratch.js";
import { executorFolder, type ExecutorOptions, type ExecutorRequest } from "../../../executor/executor.js";
import { packError } from "../../../executor/packed-error.js";
import type { Reply, Request } from "../../../executor/protocol.js";
import { ExecutorThread } from "../executor-thread.js";
import type { Parcel, Receipt } from "./messages.js";
import { StoreGateway } from "./through-store.js";

type Answer = Receipt["answers"][number];

/** One Lineal executor on a cluster: a thread of the Node process beside a Spark executor. */
export class HostedExecutor {
  readonly #thread: ExecutorThread;
  readonly #gateway: StoreGateway;
  readonly #output: Receipt["output"][number][] = [];
  /** By the request's number, until a later parcel shows that the driver has the answer. */
  readonly #answers = new Map<number, Promise<Answer>>();
  readonly #calls = new Set<(cause: unknown) => void>();
  #first = 0;
  #queue: Promise<unknown> = Promise.resolve();
  #lastCancel: (Request & { kind: "cancel" }) | undefined;
  #death: { cause: unknown } | undefined;

  constructor(id: string, options: ExecutorOptions, packages: string) {
    const folder = executorFolder(options, id);
    const onDeath = (cause: unknown): void => {
      this.#death = { cause };
      for (const reject of this.#calls) reject(cause);
      removeLeftover(folder);
    };
    this.#thread = new ExecutorThread(id, options, onDeath, {
      packages,
      capture: (stream, bytes) => this.#output.push({ stream, bytes }),
    });
    this.#gateway = new StoreGateway(join(folder, "store"), (request) => this.#call(request));
  }

  async handle({ first, requests }: Parcel): Promise<Omit<Receipt, "host">> {
    // An interrupted Spark task may deliver its parcel after its successor has. Nobody waits for that receipt.
    if (first < this.#first) return { answers: [], output: [] };
    this.#first = first;
    for (const number of this.#answers.keys()) if (number < first) this.#answers.delete(number);
    const answers = await Promise.all(requests.map((request, i) => this.#answer(first + i, request)));
    const output = this.#output.splice(0);
    return this.#death ? { answers: [], output, death: packError(this.#death.cause) } : { answers, output };
  }

  end(): void {
    void this.#thread.terminate();
  }

  /** Requests take turns, but for a cancellation. */
  #answer(number: number, request: Request): Promise<Answer> {
    if (!this.#answers.has(number)) {
      if (request.kind === "cancel") this.#lastCancel = request;
      const replied =
        request.kind === "cancel" ? this.#call(request) : this.#queue.then(() => this.#gateway.call(request));
      const answer = replied.then(
        (reply) => ({ reply }),
        (error: unknown) => ({ error: packError(error) }),
      );
      if (request.kind !== "cancel") this.#queue = answer;
      this.#answers.set(number, answer);
    }
    return this.#answers.get(number)!;
  }

  #call(request: Request): Promise<Reply> {
    return new Promise((resolve, reject) => {
      if (this.#death) return reject(this.#death.cause);
      this.#calls.add(reject);
      void (this.#thread.call(request as unknown as ExecutorRequest) as Promise<unknown> as Promise<Reply>)
        .then(resolve, reject)
        .finally(() => this.#calls.delete(reject));
      // The cancellation overtook its task, while that was fetching its input.
      if (request.kind === "run" && this.#lastCancel?.task === request.task) this.#call(this.#lastCancel).catch(reject);
    });
  }
}
