import { availableParallelism } from "node:os";
import type { Settings } from "../../../config/configuration.js";
import { JobError, UsageError } from "../../../errors/lineal-error.js";
import type { ExecutorReply, ExecutorRequest } from "../../../executor/executor.js";
import { unpackError } from "../../../executor/packed-error.js";
import type { Reply, Request } from "../../../executor/protocol.js";
import type { Backend, BackendHost } from "../../backend.js";
import { BridgeProcess, type FromBridge, type SparkExecutor } from "./bridge-process.js";
import { ClusterStore } from "./cluster-store.js";
import { Courier } from "./courier.js";
import { checkReachable, findSparkSubmit } from "./spark-submit.js";

/** A Lineal executor: one core of a Spark executor. */
interface Slot {
  readonly id: string;
  readonly spark: SparkExecutor;
  /** It has one core, so one parcel is under way at a time. Requests made meanwhile go together in the next. */
  readonly waiting: { request: Request; resolve(reply: Reply): void; reject(error: unknown): void }[];
  busy: boolean;
  host?: string;
}

const RETIRED_REMEMBERED = 100;

/**
 * Runs each task as a Spark task. Spark finds machines, watches them and replaces lost executors. It retries nothing:
 * any failure of a Spark task is reported as the loss of that slot, and the scheduler decides what to run again.
 */
export class SparkBackend implements Backend {
  readonly parallelism: number;
  readonly shared: ClusterStore;
  readonly #slots = new Map<string, Slot>();
  #retired: readonly string[] = [];
  #serial = 0;
  #host!: BackendHost;
  #bridge: BridgeProcess | undefined;
  #courier: Courier | undefined;
  /** Keeps the process alive while jobs run, and fails them if there are no executors for too long. */
  #watchdog: NodeJS.Timeout | undefined;
  #stopped = false;

  constructor(
    private readonly settings: Settings,
    private readonly passed: ReadonlyMap<string, string>,
  ) {
    const store = settings["cluster.store"];
    if (store === undefined) {
      throw new UsageError(
        "NO_CLUSTER_STORE",
        "A cluster needs the setting cluster.store: a folder or s3:// prefix that every machine can reach.",
      );
    }
    this.shared = new ClusterStore(store);
    // Sources need this before the cluster has answered, and it must not change afterwards.
    const setting = (name: string): number => Number(passed.get(`spark.${name}`) ?? 0);
    this.parallelism =
      setting("cores.max") ||
      setting("executor.instances") * (setting("executor.cores") || 1) ||
      availableParallelism();
  }

  async start(host: BackendHost): Promise<void> {
    this.#host = host;
    const program = findSparkSubmit(this.settings);
    await checkReachable(this.settings.master);
    await this.shared.create();
    if (this.#stopped) return this.shared.removeAll();
    // A script that ends without stopping its session still leaves the cluster and the store tidy.
    process.once("beforeExit", this.#atExit);
    this.#bridge = new BridgeProcess(program, this.settings, this.passed, {
      receive: (header, body) => this.#receive(header, body),
      ended: (error) => this.#stopped || host.failed(error),
    });
  }

  setBusy(busy: boolean): void {
    clearInterval(this.#watchdog);
    if (!busy) return;
    const patience = this.settings["cluster.executorWait"];
    let lastSeen = Date.now();
    this.#watchdog = setInterval(() => {
      if (this.#slots.size > 0) lastSeen = Date.now();
      else if (this.#bridge && Date.now() - lastSeen > patience) {
        const message = `Spark gave no executor within cluster.executorWait (${patience} ms). Check that its workers have free cores and memory, and can reach this machine.`;
        this.#host.failed(this.#bridge.failure("NO_EXECUTORS", message));
      }
    }, 500);
  }

  send(executor: string, request: ExecutorRequest): Promise<ExecutorReply> {
    const slot = this.#slots.get(executor)!;
    const reply = new Promise<Reply>((resolve, reject) =>
      slot.waiting.push({ request: request as unknown as Request, resolve, reject }),
    );
    if (!slot.busy) void this.#flush(slot);
    return reply as Promise<unknown> as Promise<ExecutorReply>;
  }

  kill(executor: string): void {
    this.#replace(this.#slots.get(executor)!, undefined);
  }

  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#stopped = true;
    process.off("beforeExit", this.#atExit);
    this.#slots.clear();
    this.setBusy(false);
    if (!this.#bridge) return;
    await this.#bridge.stop();
    await this.shared.removeAll();
  }

  readonly #atExit = (): void => {
    this.#host.failed(new JobError("SESSION_STOPPED", "The session stopped when the program had nothing left to do."));
    this.stop().catch((error: unknown) =>
      process.emitWarning(String(error), { type: "LinealWarning", code: "CLEAN_UP_FAILED" }),
    );
  };

  #receive(header: FromBridge, body: Buffer): void {
    if (this.#stopped) return;
    if (header.kind === "receipt") return this.#courier!.arrived(header.id, { outcome: header.outcome, body });
    if (header.kind === "executors") return this.#reconcile(header.executors.filter(({ id }) => id !== "driver"));
    this.#courier = new Courier(this.#bridge!, this.shared, this.settings, this.#host.options.scratch);
  }

  #reconcile(executors: readonly SparkExecutor[]): void {
    const slots = [...this.#slots.values()];
    for (const slot of slots) if (!executors.some(({ id }) => id === slot.spark.id)) this.#retire(slot, undefined);
    for (const spark of executors) {
      const present = slots.filter((slot) => slot.spark.id === spark.id).length;
      for (let core = present; core < spark.cores; core++) this.#add(spark);
    }
  }

  async #flush(slot: Slot): Promise<void> {
    slot.busy = true;
    await undefined; // Requests made in one go share a parcel.
    const location = `executor_${slot.spark.address.replace(/:\d+$/, "")}_${slot.spark.id}`;
    try {
      while (slot.waiting.length > 0 && this.#slots.has(slot.id)) {
        const sent = slot.waiting.splice(0);
        const requests = sent.map(({ request }) => request);
        const { host, answers, death, output } = await this.#courier!.deliver(location, {
          executor: slot.id,
          retired: this.#retired,
          requests,
        });
        for (const { stream, bytes } of output) process[stream].write(bytes);
        if (death) throw unpackError(death);
        // Another process answered, so the one that held this slot's cache is gone.
        if ((slot.host ??= host) !== host) return this.#replace(slot, undefined);
        answers.forEach((answer, i) =>
          "reply" in answer ? sent[i]!.resolve(answer.reply) : sent[i]!.reject(unpackError(answer.error)),
        );
      }
    } catch (error) {
      if (error instanceof JobError && error.code === "WORKER_UNFIT") this.#host.failed(error);
      else this.#replace(slot, error);
    } finally {
      slot.busy = false;
    }
  }

  #add(spark: SparkExecutor): void {
    const id = String(this.#serial++);
    this.#slots.set(id, { id, spark, waiting: [], busy: false });
    this.#host.executorAdded(id);
  }

  #retire(slot: Slot, cause: unknown): void {
    this.#slots.delete(slot.id);
    this.#retired = [...this.#retired, slot.id].slice(-RETIRED_REMEMBERED);
    this.#courier!.cancel(slot.id);
    this.#host.executorLost(slot.id, cause ?? "Spark lost its executor");
  }

  /** If the whole Spark executor is gone, the next list of executors retires the new slot too. */
  #replace(slot: Slot, cause: unknown): void {
    if (!this.#slots.has(slot.id)) return;
    this.#retire(slot, cause);
    this.#add(slot.spark);
  }
}
