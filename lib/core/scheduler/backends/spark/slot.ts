import { JobError } from "../../../../base/errors/lineal-error.js";
import { unpackError } from "../../../executor/packed-error.js";
import type { Reply, Request } from "../../../executor/protocol.js";
import type { SparkExecutor } from "./bridge-process.js";
import type { Parcel, Receipt } from "./messages.js";

export interface Route {
  deliver(contents: Pick<Parcel, "first" | "requests">, signal: AbortSignal): Promise<Receipt>;
  /** The executor is lost. Its open requests will get no answer. */
  broke(error: unknown): void;
}

/**
 * The driver's side of one Lineal executor, which has one core of a Spark executor. So one parcel is under way at a
 * time, and requests made meanwhile go together in the next. A cancellation cannot wait: it interrupts the Spark task.
 */
export class Slot {
  readonly #unanswered: { request: Request; resolve(reply: Reply): void; reject(error: unknown): void }[] = [];
  #answered = 0;
  #trip: AbortController | undefined;
  #isFlushing = false;
  #isClosed = false;
  /** The Node process that holds this executor's cache. */
  #host: string | undefined;

  constructor(
    readonly spark: SparkExecutor,
    private readonly route: Route,
  ) {}

  send(request: Request): Promise<Reply> {
    if (request.kind === "cancel") this.#trip?.abort();
    this.flush();
    return new Promise((resolve, reject) => this.#unanswered.push({ request, resolve, reject }));
  }

  /** Sends a parcel soon, even an empty one. */
  flush(): void {
    if (this.#isFlushing) return;
    this.#isFlushing = true;
    this.#deliverAll().catch((error: unknown) => this.#isClosed || this.route.broke(error));
  }

  close(): void {
    this.#isClosed = true;
    this.#trip?.abort();
  }

  async #deliverAll(): Promise<void> {
    await undefined; // Requests made in one go share a parcel.
    for (let more = true; more && !this.#isClosed; more = this.#unanswered.length > 0) {
      const { signal } = (this.#trip = new AbortController());
      const requests = this.#unanswered.map(({ request }) => request);
      const receipt = await this.route.deliver({ first: this.#answered, requests }, signal).catch((error: unknown) => {
        if (!signal.aborted) throw error;
      });
      if (receipt) this.#settle(receipt);
    }
    this.#isFlushing = false;
  }

  #settle({ host, answers, death, output }: Receipt): void {
    for (const { stream, bytes } of output) process[stream].write(bytes);
    if (death) throw unpackError(death);
    if ((this.#host ??= host) !== host) throw new JobError("EXECUTOR_EXITED", "The executor's Node process has ended.");
    this.#answered += answers.length;
    for (const answer of answers) {
      const { resolve, reject } = this.#unanswered.shift()!;
      if ("reply" in answer) resolve(answer.reply);
      else reject(unpackError(answer.error));
    }
  }
}
