/** Draws a run at its present step: the controls, the sentence, the picture and the output. */
import type { Calls, Plans, RecordId } from "../protocol.js";
import { ancestryOf } from "./ancestry.js";
import { byId, type Child, element, inputById, redraw } from "./dom.js";
import { drawExecutors, drawResult } from "./picture/footers.js";
import { drawLineage } from "./picture/lineage.js";
import type { View } from "./picture/view.js";
import type { Run } from "./run.js";
import { Scene } from "./scene.js";

export const totalOf = (calls: Calls = {}): number => Object.values(calls).reduce((sum, count) => sum + count, 0);

export class RunView {
  #chosen: { readonly record: RecordId; readonly position: number } | undefined;
  #drawnAt: number | undefined;
  #plans: Plans | undefined;

  constructor(private readonly run: Run) {}

  /** Chooses the record whose ancestry is shown. Choosing it again, or taking a step, lets go of it. */
  choose(record: RecordId | undefined): void {
    const { player } = this.run;
    this.#chosen = record && record !== this.#chosen?.record ? { record, position: player.position } : undefined;
    player.seek(player.position);
  }

  draw(): void {
    const { run } = this;
    const { player } = run;
    const scene = new Scene(player.steps.slice(0, player.position));
    if (this.#chosen?.position !== player.position) this.#chosen = undefined;
    const canHarm = player.isAtEnd && !run.isBusy && run.repeatable !== undefined;
    const view: View = {
      scene,
      ancestry: this.#chosen && ancestryOf(this.#chosen.record, scene.records),
      choose: (record) => this.choose(record),
      command: canHarm ? (command) => run.command(command) : undefined,
    };
    this.#drawControls();
    byId("narration").textContent = view.ancestry?.story ?? this.#narration(scene);
    redraw(byId("picture"), drawLineage(view));
    redraw(byId("result"), ...drawResult(view));
    redraw(byId("executors"), ...drawExecutors(view, run.repeatable));
    // A program that does not end still shows what it prints.
    this.#drawOutput(
      run.isBusy && player.position === 0 ? new Scene(player.steps.filter(({ kind }) => kind === "printed")) : scene,
    );
    if (this.#drawnAt !== player.position) reveal(byId("picture"));
    this.#drawnAt = player.position;
  }

  #narration({ isCutShort }: Scene): string {
    const { isBusy, player } = this.run;
    if (!player.step)
      return isBusy
        ? "Running…"
        : player.steps.length > 0
          ? "Nothing has happened yet."
          : "Press “Step through” to watch the program run.";
    if (isCutShort && player.step.kind !== "cutShort")
      return `${player.step.say} (The run was too long to record, so the picture has stopped.)`;
    const isBeforeAction = player.steps[player.position]?.kind === "job" && player.position === player.stops[0];
    return isBeforeAction ? `${player.step.say} The first action is next: press Play, or →.` : player.step.say;
  }

  #drawControls(): void {
    const { position, steps, isPlaying, step } = this.run.player;
    Object.assign(inputById("position"), { max: steps.length, value: position });
    byId("step-count").textContent = `${position} / ${steps.length}`;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
    byId("calls").textContent = totalOf(step?.calls).toLocaleString("en");
    byId("run-view").ariaBusy = String(this.run.isBusy);
    for (const id of ["previous-stop", "back", "play", "forward", "next-stop", "position"])
      inputById(id).disabled = steps.length === 0;
  }

  #drawOutput({ output, plans }: Scene): void {
    const text = byId("output");
    const before = text.childElementCount;
    redraw(text, ...output.map(({ text, tone }) => element("span", { class: tone }, text)));
    if (plans !== this.#plans) redraw(byId("plans"), ...drawPlans((this.#plans = plans)));
    if (output.length !== before)
      byId("console").scrollTop = text.offsetHeight + text.offsetTop - byId("console").clientHeight + 8;
  }
}

function drawPlans(plans: Plans | undefined): Child[] {
  const named = plans
    ? { "The query as written": plans.analyzed, "After the optimizer": plans.optimized, "As it ran": plans.physical }
    : {};
  return Object.entries(named).map(([name, plan]) =>
    element("details", {}, element("summary", {}, name), element("pre", {}, plan)),
  );
}

/** Scrolls the picture, and nothing around it, to what the step is about. */
function reveal(picture: HTMLElement): void {
  const target = picture.querySelector(".focus")?.getBoundingClientRect();
  if (!target) return;
  const frame = picture.getBoundingClientRect();
  const shift = (start: number, end: number, from: number, to: number): number =>
    start < from ? start - from - 12 : end > to ? Math.min(end - to + 12, start - from) : 0;
  picture.scrollBy(
    shift(target.left, target.right, frame.left, frame.right),
    shift(target.top, target.bottom, frame.top, frame.bottom),
  );
}
