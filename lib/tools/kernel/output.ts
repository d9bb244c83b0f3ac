/** Sends what the process prints, its executors' output included, to the cell that ran last. */
import { StringDecoder } from "node:string_decoder";
import type { Channels } from "./channels.js";
import type { Message } from "./wire.js";

/** Text is gathered for this long, since Jupyter stops showing a cell that sends too many messages. */
const GATHER_MS = 50;

export class Output {
  /** The request to which output belongs. */
  parent: Message | undefined;
  #pending: { name: string; text: string } | undefined;

  constructor(private readonly channels: Channels) {}

  /** Gives the function that puts the streams back as they were. */
  capture(): () => void {
    const streams = ["stdout", "stderr"] as const;
    for (const name of streams) {
      const decoder = new StringDecoder();
      process[name].write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        this.#print(name, typeof chunk === "string" ? chunk : decoder.write(Buffer.from(chunk)));
        const done = rest.at(-1);
        if (typeof done === "function") process.nextTick(done);
        return true;
      };
      process[name].isTTY = false;
    }
    return () => streams.forEach((name) => Reflect.deleteProperty(process[name], "write"));
  }

  publish(type: string, content: object): void {
    this.flush();
    if (this.parent?.content["silent"] !== true) this.channels.publish(this.parent, type, content);
  }

  flush(): void {
    const pending = this.#pending;
    this.#pending = undefined;
    if (pending) this.publish("stream", pending);
  }

  #print(name: string, text: string): void {
    if (this.#pending?.name === name) return void (this.#pending.text += text);
    this.flush();
    this.#pending = { name, text };
    setTimeout(() => this.flush(), GATHER_MS);
  }
}
