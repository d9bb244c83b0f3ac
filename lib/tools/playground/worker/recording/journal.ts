import type { Calls, Narrated, Step } from "../../protocol.js";

const MAX_STEPS = 20_000;
const MAX_PRINTS = 2000;
const MAX_PRINTED = 500_000;

/** The steps of a run, on their way to the page. They leave as early as they can, since the program may never yield. */
export class Journal {
  readonly #waiting: Step[] = [];
  readonly #calls = new Map<number, number>();
  #callsSoFar: Calls | undefined;
  #isHeld = false;
  #steps = 0;
  #prints = 0;
  #printed = 0;
  /** The line of the function that a task called last. */
  lastCalled: number | undefined;

  constructor(private readonly send: (steps: readonly Step[]) => void) {}

  /** Whether a long run has used up its room. Only what the program prints is noted from then on. */
  get isFull(): boolean {
    return this.#steps > MAX_STEPS;
  }

  countCall(line: number): void {
    this.#calls.set(line, (this.#calls.get(line) ?? 0) + 1);
    this.#callsSoFar = undefined;
    this.lastCalled = line;
  }

  /** Notes a step, and sends it at once. */
  add(step: Narrated): void {
    this.note(step);
    if (!this.#isHeld || step.kind === "failed") this.flush();
  }

  /** Notes a step that can wait for the next to be sent. */
  note(step: Narrated): void {
    if (step.kind === "failed") return this.#push(step);
    if (step.kind === "printed") return this.#print(step);
    if (this.isFull) return;
    this.#steps++;
    const say = "The run is too long to record, so the picture stops here. The program goes on.";
    this.#push(this.isFull ? { kind: "cutShort", say } : step);
  }

  /** Notes a step of which more will be known before the next flush. Gives the function that revises it. */
  reserve(step: Narrated): (revised: Narrated) => void {
    this.note(step);
    if (this.isFull) return () => undefined;
    const noted = this.#waiting.at(-1)!;
    this.#isHeld = true;
    return (revised) => void Object.assign(noted, revised);
  }

  flush(): void {
    this.#isHeld = false;
    if (this.#waiting.length > 0) this.send(this.#waiting.splice(0));
  }

  #print(step: Narrated & { kind: "printed" }): void {
    const hasRoom = (): boolean => this.#prints <= MAX_PRINTS && this.#printed <= MAX_PRINTED;
    if (!hasRoom()) return;
    const text = step.text.slice(0, MAX_PRINTED - this.#printed);
    this.#prints++;
    this.#printed += step.text.length;
    this.#push({ ...step, text });
    if (hasRoom()) return;
    const say = "The program prints too much, so the rest is left out.";
    this.#push({ kind: "printed", text: `\n${say}\n`, isWarning: true, say });
  }

  #push(step: Narrated): void {
    this.#waiting.push({ ...step, calls: (this.#callsSoFar ??= Object.fromEntries(this.#calls)) });
  }
}
