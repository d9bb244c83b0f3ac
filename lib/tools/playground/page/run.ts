import type { Command, DataFile, Report } from "../protocol.js";
import { Player } from "./player.js";
import { Sandbox } from "./sandbox.js";

/** Where to go once a program's steps have come: to just before its first action, or to the last. */
export type Landing = "firstAction" | "end";

/** A program's worker, and the steps that it has reported. */
export class Run {
  readonly player: Player;
  /** The program that the steps belong to. */
  program: string | undefined;
  isBusy = false;
  /** The action that can be run again. */
  repeatable: string | undefined;
  readonly #sandbox: Sandbox;
  #whenIdle = (): void => undefined;

  constructor(private readonly changed: () => void) {
    this.player = new Player(changed);
    this.#sandbox = new Sandbox(
      (report) => this.#heard(report),
      (reason) => this.#end(`The playground's worker has failed: ${reason}`),
    );
  }

  clear(): void {
    this.#sandbox.stop();
    [this.program, this.isBusy, this.repeatable] = [undefined, false, undefined];
    this.player.clear();
  }

  /** `done` is called if the program ends by itself. */
  start(program: string, files: readonly DataFile[], landing: Landing, done?: () => void): void {
    const { player } = this;
    this.clear();
    this.program = program;
    this.#sandbox.restart();
    this.#send({ kind: "run", program, files }, () => {
      const hasFailed = player.steps.some(({ kind }) => kind === "failed");
      player.seek(landing === "end" || hasFailed ? Infinity : (player.stops[0] ?? Infinity));
      done?.();
    });
  }

  /** A loss is shown at once, and a repeated action is played. */
  command(command: Command): void {
    const { player } = this;
    this.#send(command, () => (command.kind === "repeat" ? player.togglePlaying() : player.seek(Infinity)));
  }

  stop(): void {
    if (this.isBusy) this.#end("You stopped the program.");
  }

  #send(command: Command, whenIdle: () => void): void {
    [this.isBusy, this.#whenIdle] = [true, whenIdle];
    this.#sandbox.send(command);
    this.changed();
  }

  #heard(report: Report): void {
    if (report.kind === "steps") {
      const { player } = this;
      const followsTimer = !this.isBusy && player.isAtEnd; // A timer can print after the last line has run.
      for (const step of report.steps) player.steps.push(step);
      if (followsTimer) player.seek(Infinity);
    } else {
      [this.isBusy, this.repeatable] = [false, report.repeatable];
      this.#whenIdle();
    }
    this.changed();
  }

  #end(message: string): void {
    const { player } = this;
    this.#sandbox.stop();
    [this.isBusy, this.repeatable] = [false, undefined];
    const { calls = {}, line } = player.steps.at(-1) ?? {};
    player.steps.push({ kind: "failed", message, say: message, calls, line });
    player.seek(Infinity);
  }
}
