import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { serialize } from "node:v8";
import type { Settings } from "../../../../base/config/configuration.js";
import { JobError } from "../../../../base/errors/lineal-error.js";
import { S3_VARIABLES } from "../../../../base/files/s3/client.js";
import type { ExecutorOptions } from "../../../executor/executor.js";
import type { Request } from "../../../executor/protocol.js";
import type { BridgeProcess, FromBridge } from "./bridge-process.js";
import { Bundles, inBundle, LINEAL_PACKAGE } from "./bundles.js";
import type { ClusterStore } from "./cluster-store.js";
import { seal, unseal } from "./envelope.js";
import type { Parcel, Receipt } from "./messages.js";

type Arrival = { outcome: (FromBridge & { kind: "receipt" })["outcome"]; body: Buffer };

/** Runs parcels as Spark tasks, having first shipped the packages and broadcasts that they need. */
export class Courier {
  readonly #session = randomUUID();
  readonly #bundles = new Bundles();
  readonly #underWay = new Map<number, (arrival: Arrival) => void>();
  #serial = 0;

  constructor(
    private readonly bridge: BridgeProcess,
    private readonly store: ClusterStore,
    private readonly settings: Settings,
    private readonly options: ExecutorOptions,
  ) {
    this.#ship([LINEAL_PACKAGE]);
  }

  /** `signal` interrupts the Spark task, but not the Node process that is working on its parcel. */
  async deliver(
    location: string,
    contents: Pick<Parcel, "executor" | "retired" | "first" | "requests">,
    signal: AbortSignal,
  ): Promise<Receipt> {
    const id = this.#serial++;
    const requests = await Promise.all(contents.requests.map((request) => this.#prepare(request)));
    const { scratch, ...budget } = this.options;
    const parcel: Parcel = {
      ...contents,
      requests,
      budget,
      overflow: `${this.store.path}/receipt-${id}`,
    };
    const environment = Object.fromEntries(
      S3_VARIABLES.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
    );
    const body = serialize([environment, await seal(parcel, `${this.store.path}/parcel-${id}`, scratch)]);
    const setup = {
      session: this.#session,
      node: this.settings["cluster.node"],
      nodeMajor: process.versions.node.split(".")[0],
      hostScript: inBundle(join(__dirname, "host-main.js")),
      bundles: this.#bundles.names,
    };

    signal.throwIfAborted();
    signal.addEventListener("abort", () => this.#underWay.has(id) && this.bridge.send({ kind: "cancel", id }));
    const { outcome, body: answer } = await new Promise<Arrival>((arrived) => {
      this.#underWay.set(id, arrived);
      this.bridge.send({ kind: "parcel", id, location, setup, concurrent: this.#underWay.size }, body);
    });
    if (outcome === "done") return unseal<Receipt>(answer, scratch);
    throw outcome === "unfit" ? new JobError("WORKER_UNFIT", answer.toString()) : sparkFailure(answer.toString());
  }

  arrived(id: number, arrival: Arrival): void {
    this.#underWay.get(id)?.(arrival);
    this.#underWay.delete(id);
  }

  async #prepare(request: Request): Promise<Request> {
    if (request.kind !== "run") return request;
    this.#ship(request.packages);
    const broadcasts: Record<string, string> = {};
    for (const [id, local] of Object.entries(request.broadcasts)) broadcasts[id] = await this.store.share(local);
    return { ...request, broadcasts };
  }

  #ship(roots: readonly string[]): void {
    const bundle = this.#bundles.next(roots);
    if (bundle) this.bridge.send({ kind: "bundle", ...bundle });
  }
}

/** Spark's report, without its stack traces. */
function sparkFailure(report: string): JobError {
  const mismatch = /PYTHON_VERSION_MISMATCH\] (.*)|(Cannot run program "[^"]*python.*)/.exec(report);
  if (mismatch) {
    const advice =
      "Give the driver and every worker the same Python, or choose it with the setting spark.pyspark.python.";
    return new JobError("WORKER_UNFIT", `${mismatch[1] ?? mismatch[2]} ${advice}`);
  }
  const lines = report
    .split("\n")
    .filter((line) => line.trim() !== "" && !/^\s+at |^An error occurred while calling/.test(line));
  return new JobError("SPARK_TASK_FAILED", lines.slice(0, 6).join("\n"));
}
