import type { Command, Report } from "../protocol.js";
import { cargo } from "./cargo.js";
import { element } from "./dom.js";

/** Runs each program in a fresh worker, inside a frame that is cut off from this page. frame.ts is the other side. */
export class Sandbox {
  readonly #frame = element("iframe", {
    sandbox: "allow-scripts",
    hidden: true,
    srcdoc: `<script>${cargo.frame}</script>`,
  });
  readonly #loaded: Promise<unknown>;
  #port: MessagePort | undefined;

  constructor(
    private readonly listener: (report: Report) => void,
    onCrash: (reason: string) => void,
  ) {
    const { contentWindow } = document.body.appendChild(this.#frame);
    this.#loaded = new Promise((resolve) => this.#frame.addEventListener("load", resolve));
    this.#post(cargo.worker);
    addEventListener("message", ({ source, data }) => source === contentWindow && onCrash(String(data)));
  }

  /** Ends the last worker, and starts another. */
  restart(): void {
    this.#port?.close();
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    port1.onmessage = ({ data }: MessageEvent<Report>) => this.#port === port1 && this.listener(data);
    this.#post(null, [port2]);
  }

  send(command: Command): void {
    this.#port?.postMessage(command);
  }

  /** Ends the worker, even in an endless loop. */
  stop(): void {
    this.#port?.close();
    this.#port = undefined;
    this.#post(null);
  }

  #post(message: string | null, ports: MessagePort[] = []): void {
    void this.#loaded.then(() => this.#frame.contentWindow!.postMessage(message, "*", ports));
  }
}
