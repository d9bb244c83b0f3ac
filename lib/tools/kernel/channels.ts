/** The kernel's five sockets. Requests come in on two of them, and all that a cell shows goes out on a third. */
import { addressOf, type Connection } from "./connection.js";
import { type Message, Wire } from "./wire.js";
import { type Socket, zeromq } from "./zeromq.js";

/** Gives the content of the reply, or nothing for a request that the kernel does not know. */
export type Answer = (request: Message, followsFailure: boolean) => Promise<object | undefined>;

const LINGER_MS = 500;

export class Channels {
  readonly #wire: Wire;
  readonly #sockets: Record<Parameters<typeof addressOf>[1], Socket>;
  /** A socket takes one message at a time, and the order across sockets matters too. */
  #sending: Promise<void> = Promise.resolve();

  constructor(private readonly connection: Connection) {
    const { Router, Publisher, Reply } = zeromq();
    const options = { linger: LINGER_MS, sendHighWaterMark: 0 }; // With a mark, a publisher drops what is above it.
    const router = (): Socket => new Router(options);
    this.#sockets = {
      shell: router(),
      control: router(),
      stdin: router(),
      iopub: new Publisher(options),
      hb: new Reply(options),
    };
    this.#wire = new Wire(connection);
  }

  /** Answers requests until `close` is called. */
  async serve(answer: Answer): Promise<void> {
    const { shell, control, hb } = this.#sockets;
    for (const channel of ["iopub", "stdin", "hb", "control", "shell"] as const) {
      await this.#sockets[channel].bind(addressOf(this.connection, channel));
    }
    const echo = async (): Promise<void> => {
      for await (const beat of hb) await hb.send(beat);
    };
    await Promise.all([this.#answerAll(shell, answer), this.#answerAll(control, answer), echo()]);
  }

  publish(parent: Message | undefined, type: string, content: object): void {
    this.#send(this.#sockets.iopub, this.#wire.encode([type], type, parent?.header ?? {}, content));
  }

  async close(): Promise<void> {
    await this.#sending;
    for (const socket of Object.values(this.#sockets)) socket.close();
  }

  /** It goes on reading while it answers, in order to know which requests were already waiting when one failed. */
  async #answerAll(socket: Socket, answer: Answer): Promise<void> {
    let last = Promise.resolve();
    let failures = 0;
    for await (const frames of socket) {
      const request = this.#wire.decode(frames);
      const failuresOnArrival = failures;
      if (!request) continue;
      last = last.then(async () => {
        this.publish(request, "status", { execution_state: "busy" });
        const content = await answer(request, failures > failuresOnArrival);
        const { identities, header } = request;
        if (stopsTheQueue(request, content)) failures++;
        const type = header.msg_type.replace(/_request$/, "_reply");
        if (content) this.#send(socket, this.#wire.encode(identities, type, header, content));
        this.publish(request, "status", { execution_state: "idle" });
      });
    }
  }

  #send(socket: Socket, frames: readonly (Buffer | string)[]): void {
    this.#sending = this.#sending.then(() => socket.send(frames)).catch(() => {}); // Only a closed socket refuses.
  }
}

const stopsTheQueue = ({ header, content }: Message, reply: { status?: unknown } | undefined): boolean =>
  header.msg_type === "execute_request" && reply?.status === "error" && content["stop_on_error"] !== false;
