/**
 * The watchdog's loop, which has a thread to itself. A task in a tight loop cannot look at its own memory, and the driver
 * may be busy too. The inspector can interrupt both.
 *
 * It is attached only for the length of a probe. A thread that pauses to read a closure waits until it has left.
 */
import { Session } from "node:inspector";
import { growthAlarm } from "./growth.js";
import { type Briefing, PROBE, THREAD_NAME } from "./probe.js";

const ALERT_TICK_MS = 10;
const CALM_TICK_MS = 100;
/** How long the watchdog stays alert after a probe. */
const ALERT_MS = 500;

/** Where the executors are: on threads of their own, or on the process's main thread. */
export type Quarry = "threads" | "main";

/** An inspector session that asks each executor one thing at a time. */
class Prober {
  readonly #session = new Session();
  /** By the inspector's name for each executor: whether a probe is under way. */
  readonly #probing = new Map<string, boolean>();
  /** Every thread that the inspector has attached to, executor or not. */
  readonly #threads: string[] = [];
  #isAttaching = false;

  constructor(private readonly quarry: Quarry) {
    const session = this.#session;
    session.connectToMainThread();
    if (quarry === "main") {
      this.#probing.set(quarry, false);
      return;
    }
    session.on("NodeWorker.attachedToWorker", ({ params: { sessionId, workerInfo } }) => {
      this.#threads.push(sessionId);
      if (workerInfo.title.endsWith(THREAD_NAME)) this.#probe(sessionId);
    });
    session.on("NodeWorker.receivedMessageFromWorker", ({ params }) => this.#answered(params.sessionId));
    session.on("NodeWorker.detachedFromWorker", ({ params }) => this.#probing.delete(params.sessionId));
    this.#isAttaching = true;
    session.post("NodeWorker.enable", { waitForDebuggerOnStart: false }, () => (this.#isAttaching = false));
  }

  get isWaiting(): boolean {
    return this.#isAttaching || [...this.#probing.values()].includes(true);
  }

  probeAll(): void {
    for (const [executor, isProbing] of this.#probing) if (!isProbing) this.#probe(executor);
  }

  close(): void {
    // Disconnecting alone leaves these attached, and a thread that pauses to read a closure would then never go on.
    for (const sessionId of this.#threads) this.#session.post("NodeWorker.detach", { sessionId });
    this.#session.disconnect();
  }

  #probe(executor: string): void {
    this.#probing.set(executor, true);
    const [method, params] = ["Runtime.evaluate", { expression: PROBE, silent: true, returnByValue: true }];
    if (this.quarry === "main") return this.#session.post(method, params, () => this.#answered(executor));
    const message = JSON.stringify({ id: 1, method, params });
    this.#session.post("NodeWorker.sendMessageToWorker", { sessionId: executor, message });
  }

  #answered(executor: string): void {
    if (this.#probing.has(executor)) this.#probing.set(executor, false);
  }
}

/**
 * Watches until it is dismissed. See watchdog.ts for the other side of that. A call into V8 or native code cannot be
 * interrupted, so `onUnanswered` is told how far the process has grown while a probe waits.
 */
export function watch(quarry: Quarry, briefing: Briefing, onUnanswered?: (growth: number) => void): void {
  const { attached, dismissed, startSize } = briefing;
  let sizeWhenAsked = startSize;
  let prober: Prober | undefined;
  const isProbeDue = growthAlarm(startSize);
  let alertUntil = 0;
  let isDue = false;
  const tick = (): void => {
    isDue = isProbeDue() || isDue;
    if (prober && !prober.isWaiting) {
      prober.close();
      prober = undefined;
    } else if (isDue) {
      Atomics.store(attached, 0, 1); // Before the other flag is read, so that one side sees the other.
      if (Atomics.load(dismissed, 0) === 0) {
        const size = process.memoryUsage.rss();
        if (prober) onUnanswered?.(size - sizeWhenAsked);
        else sizeWhenAsked = size;
        (prober ??= new Prober(quarry)).probeAll();
      }
      [isDue, alertUntil] = [false, performance.now() + ALERT_MS];
    }
    if (!prober) {
      Atomics.store(attached, 0, 0);
      Atomics.notify(attached, 0);
      if (Atomics.load(dismissed, 0) === 1) return;
    }
    setTimeout(tick, prober || performance.now() < alertUntil ? ALERT_TICK_MS : CALM_TICK_MS);
  };
  tick();
}
