import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import type { Settings } from "../../../../base/config/configuration.js";
import { JobError } from "../../../../base/errors/lineal-error.js";
import { createScratch } from "../../../../base/files/scratch.js";
import { onMessage, writeMessage } from "./messages.js";
import { submit } from "./spark-submit.js";

export interface SparkExecutor {
  readonly id: string;
  readonly address: string;
  readonly cores: number;
}

export type FromBridge =
  | { readonly kind: "ready" }
  | { readonly kind: "executors"; readonly executors: readonly SparkExecutor[] }
  | { readonly kind: "receipt"; readonly id: number; readonly outcome: "done" | "failed" | "unfit" };

const LOG_CHARACTERS = 20_000;
const STOP_TIMEOUT_MS = 20_000;

/** bridge.py, under spark-submit. They talk over a socket in a private folder, so no port is opened. */
export class BridgeProcess {
  /** Under /tmp whatever `local.dir` is, since a socket's path must be short. */
  readonly #folder = createScratch("/tmp");
  readonly #server = createServer();
  readonly #child: ChildProcess;
  readonly #ended: Promise<unknown>;
  #socket: Socket | undefined;
  #log = "";

  constructor(
    program: string,
    settings: Settings,
    passed: ReadonlyMap<string, string>,
    listener: { receive(header: FromBridge, body: Buffer): void; ended(error: JobError): void },
  ) {
    const address = join(this.#folder.path, "bridge");
    this.#server.listen(address).unref();
    this.#server.once("connection", (socket) => {
      this.#server.close();
      this.#socket = socket.unref().on("error", () => socket.destroy());
      let header: FromBridge | undefined;
      onMessage(socket, (bytes) => {
        if (header) listener.receive(header, bytes);
        header = header ? undefined : (JSON.parse(bytes.toString()) as FromBridge);
      });
    });

    this.#child = submit(program, settings, passed, address);
    for (const stream of [this.#child.stdout, this.#child.stderr] as Socket[]) {
      stream.unref().on("data", (text) => (this.#log = (this.#log + String(text)).slice(-LOG_CHARACTERS)));
    }
    this.#ended = once(this.#child, "close")
      .catch((error: Error) => (this.#log += `\n${error.message}`))
      .then(() => listener.ended(this.failure("SPARK_ENDED", "The Spark application ended.")));
    this.#child.unref();
  }

  send(header: object, body: Uint8Array = new Uint8Array()): void {
    if (!this.#socket?.writable) return;
    writeMessage(this.#socket, Buffer.from(JSON.stringify(header)));
    writeMessage(this.#socket, body);
  }

  /** An error that ends with what Spark last complained of. */
  failure(code: string, message: string): JobError {
    const lines = this.#log.split("\n").filter((line) => line.trim() !== "" && !/ INFO |^\s+(at |\.\.\. )/.test(line));
    const mismatch = /InvalidClassException|serialVersionUID|Unrecognized option/.test(this.#log)
      ? " Lineal needs Spark 4, in the same version on the cluster and for spark-submit."
      : "";
    return new JobError(code, `${message}${mismatch} Spark's log ends:\n${lines.slice(-8).join("\n")}`);
  }

  async stop(): Promise<void> {
    this.#server.close();
    if (this.#socket) this.#socket.end();
    else this.#child.kill();
    // This timer also keeps the process alive until Spark has let its executors go.
    const impatient = setTimeout(() => this.#child.kill("SIGKILL"), STOP_TIMEOUT_MS);
    await this.#ended;
    clearTimeout(impatient);
    this.#folder.remove();
  }
}
