import type { Step } from "../protocol.js";

/** A position among the steps of a run, which may still be growing. */
export class Player {
  readonly steps: Step[] = [];
  /** How many steps have been taken. */
  position = 0;
  /** The time between steps, in milliseconds. */
  pace = 900;
  #timer: number | undefined;

  constructor(private readonly changed: () => void) {}

  get step(): Step | undefined {
    return this.steps[this.position - 1];
  }

  get isPlaying(): boolean {
    return this.#timer !== undefined;
  }

  get isAtEnd(): boolean {
    return this.position === this.steps.length;
  }

  clear(): void {
    this.steps.length = 0;
    this.seek(0);
  }

  seek(position: number): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.position = Math.max(0, Math.min(position, this.steps.length));
    this.changed();
  }

  togglePlaying(): void {
    if (this.isPlaying) return this.seek(this.position);
    const advance = (): void => {
      this.seek(this.position + 1);
      if (!this.isAtEnd) this.#timer = setTimeout(advance, this.pace);
    };
    if (this.isAtEnd) this.position = 0;
    advance();
  }

  /** The positions just before each action and at its end. */
  get stops(): number[] {
    const stops: number[] = [];
    let action: number | undefined;
    for (const [index, step] of this.steps.entries()) {
      if (step.kind === "job" && step.action !== action) stops.push(index, index + 1);
      if (step.kind === "job") action = step.action;
      if (step.kind === "jobEnded") stops[stops.length - 1] = index + 1;
    }
    return stops;
  }

  nextStop(): void {
    this.seek(this.stops.find((stop) => stop > this.position) ?? Infinity);
  }

  previousStop(): void {
    this.seek(this.stops.findLast((stop) => stop < this.position) ?? 0);
  }
}
