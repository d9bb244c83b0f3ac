import { availableParallelism } from "node:os";
import type { Settings } from "../../../../base/config/configuration.js";
import { JobError, UsageError } from "../../../../base/errors/lineal-error.js";
import type { ExecutorReply, ExecutorRequest } from "../../../executor/executor.js";
import type { Request } from "../../../executor/protocol.js";
import type { Backend, BackendHost } from "../../backend.js";
import { BridgeProcess, type FromBridge, type SparkExecutor } from "./bridge-process.js";
import { ClusterStore } from "./cluster-store.js";
import { Courier } from "./courier.js";
import { Slot } from "./slot.js";
import { checkReachable, findSparkSubmit } from "./spark-submit.js";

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
    return this.#slots.get(executor)!.send(request as unknown as Request) as Promise<unknown> as Promise<ExecutorReply>;
  }

  kill(executor: string): void {
    // The Node process ends the thread when it next gets a parcel, so its successor sends one at once.
    this.#replace(executor, undefined)?.flush();
  }

  async stop(): Promise<void> {
    if (this.#stopped) return;
    this.#stopped = true;
    process.off("beforeExit", this.#atExit);
    for (const slot of this.#slots.values()) slot.close();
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
    this.#courier = new Courier(this.#bridge!, this.shared, this.settings, this.#host.options);
  }

  #reconcile(executors: readonly SparkExecutor[]): void {
    const slots = [...this.#slots];
    for (const [id, { spark }] of slots)
      if (!executors.some((live) => live.id === spark.id)) this.#retire(id, undefined);
    for (const spark of executors) {
      const present = slots.filter(([, slot]) => slot.spark.id === spark.id).length;
      for (let core = present; core < spark.cores; core++) this.#add(spark);
    }
  }

  #add(spark: SparkExecutor): Slot {
    const executor = String(this.#serial++);
    const location = `executor_${spark.address.replace(/:\d+$/, "")}_${spark.id}`;
    const slot = new Slot(spark, {
      deliver: (contents, signal) =>
        this.#courier!.deliver(location, { ...contents, executor, retired: this.#retired }, signal),
      broke: (error) => {
        if (error instanceof JobError && error.code === "WORKER_UNFIT") this.#host.failed(error);
        else this.#replace(executor, error);
      },
    });
    this.#slots.set(executor, slot);
    this.#host.executorAdded(executor);
    return slot;
  }

  #retire(executor: string, cause: unknown): void {
    this.#slots.get(executor)!.close();
    this.#slots.delete(executor);
    this.#retired = [...this.#retired, executor].slice(-RETIRED_REMEMBERED);
    this.#host.executorLost(executor, cause ?? "Spark lost its executor");
  }

  /** If the whole Spark executor is gone, the next list of executors retires the new slot too. */
  #replace(executor: string, cause: unknown): Slot | undefined {
    const slot = this.#slots.get(executor);
    if (!slot) return undefined;
    this.#retire(executor, cause);
    return this.#add(slot.spark);
  }
}
