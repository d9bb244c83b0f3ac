/** Destroy something, predict, run the job again, and see what lights up. */
import { inspect } from "node:util";
import { type Card, cardTitle } from "../../../core/pictures/diagram.js";
import { type Content, h } from "../../../core/pictures/markup.js";
import type { Cell, CellState } from "../../../core/pictures/paint.js";
import type { Drawing } from "../../../core/pictures/svg.js";
import { clip, grouped, numberList, plural } from "../../../core/pictures/wording.js";
import type { JobStatus } from "../../../session/status.js";
import { actionWith } from "../actions.js";
import type { Classroom } from "../classroom.js";
import { sends } from "../commands.js";
import { callout, emptyState, failure, heading, link, panel } from "../parts/blocks.js";
import { jobDrawing } from "../parts/job-drawing.js";
import { formOf, picture, roundsLink } from "../parts/picture.js";
import { program } from "../parts/program.js";
import { jobTimeline } from "../parts/timeline.js";
import { total } from "../parts/units.js";
import { waitingPanels } from "../parts/waiting.js";
import type { Run, Visit } from "../run.js";

const MAX_RECORDS = 5;

const partitionsOf = ({ partitions }: Card): number[] => [...Array(partitions).keys()];

const partitionsIn = ({ paint }: Drawing, card: Card, state: CellState): number[] =>
  partitionsOf(card).filter((partition) => paint(card, partition).state === state);

function nameOf(card: Card, partitions: readonly number[]): string {
  const numbers = `${partitions.length > 1 ? "s" : ""} ${clip(numberList(partitions), 40)}`;
  return card.kind === "rdd"
    ? `partition${numbers} of ${cardTitle(card)}`
    : `shuffle file${numbers} of stage ${card.id}`;
}

/** What the job did; or, once something has been destroyed, what is left. Whatever is stored now is a button. */
function drawingFor(
  job: JobStatus,
  classroom: Classroom,
  form: "folded" | "whole",
  isExport: boolean,
): Drawing & { isDamaged: boolean } {
  const done = jobDrawing(job, form);
  const isLost = (card: Card, partition: number): boolean =>
    classroom.hasLost(card, partition) && !classroom.has(card, partition);
  const isDamaged =
    job.state !== "running" &&
    done.diagram.cards.some((card) => partitionsOf(card).some((partition) => isLost(card, partition)));

  const paint = (card: Card, partition: number): Cell => {
    const { state } = done.paint(card, partition);
    if (!classroom.has(card, partition))
      return { state: isDamaged ? (isLost(card, partition) ? "lost" : "idle") : state };
    const attributes = sends({ do: "destroy", kind: card.kind, id: card.id, partition });
    const button = isExport ? undefined : { label: `Destroy ${nameOf(card, [partition])}`, attributes };
    return { state: isDamaged || state === "idle" ? "stored" : state, button };
  };
  const legend = { ...done.legend, stored: "stored", lost: "destroyed", ...(isDamaged && { idle: "not stored" }) };
  return { ...done, paint, legend, isDamaged, isSkipped: (stage) => !isDamaged && done.isSkipped!(stage) };
}

function verdict(job: JobStatus, drawing: Drawing & { isDamaged: boolean }, classroom: Classroom): Content {
  const { cards } = drawing.diagram;
  if (job.state === "running") return callout("plain", "Running.", "Each task computes one partition of its stage.");
  if (drawing.isDamaged) {
    const losses = cards.flatMap((card) => {
      const lost = partitionsIn(drawing, card, "lost");
      return lost.length > 0 ? nameOf(card, lost) : [];
    });
    return callout(
      "bad",
      "Destroyed:",
      `${[...new Set(losses)].join("; ")}. Nothing is repaired until an action needs it.`,
    );
  }
  if (job.state !== "succeeded")
    return failure(job.state === "failed" ? "The job failed." : "The job was cancelled.", job.error);

  const rdds = cards.filter(({ kind }) => kind === "rdd");
  const computed = total(rdds, (card) => partitionsIn(drawing, card, "computed").length);
  const all = total(rdds, (card) => card.partitions);
  const work = `Computed ${grouped(computed)} of ${plural(all, "partition")}${drawing.diagram.isCut ? " shown" : ""}.`;
  const { original, isSame } = classroom.comparison(job.id) ?? {};
  if (isSame === undefined) return callout("plain", work, original !== undefined && "The answers were not compared.");
  return isSame
    ? callout("good", work, `The answer is the same as job ${original}'s.`)
    : callout(
        "warning",
        work,
        `The answer differs from job ${original}'s: a function or an input is not deterministic.`,
      );
}

function preview(records: readonly unknown[]): Content {
  const shown = records
    .slice(0, MAX_RECORDS)
    .map((record) => h("code", clip(inspect(record, { compact: true, breakLength: Infinity }), 80)));
  return h(
    "p.answer",
    shown,
    records.length > MAX_RECORDS && h("code", `and ${grouped(records.length - MAX_RECORDS)} more`),
  );
}

function executorButtons({ history }: Run): Content {
  const blocks = history.status.storage();
  return history.status.executors().map(({ id }) => {
    const held = blocks.filter(({ executor }) => executor === id);
    const isOneRdd = new Set(held.map(({ rdd }) => rdd)).size === 1;
    const holds = isOneRdd
      ? clip(numberList(held.map(({ partition }) => partition)), 20)
      : plural(held.length, "partition");
    return h(
      "button.tile",
      {
        ...sends({ do: "kill", executor: id }),
        class: held.length === 0 && "absent",
        "aria-label": `Destroy executor ${id}`,
      },
      h("b", `Executor ${id}`),
      h("span", held.length > 0 ? `caches ${holds}` : "caches nothing"),
    );
  });
}

export function teachPage(visit: Visit, chosen?: number): Content {
  const { run, isExport } = visit;
  const { classroom } = run;
  if (!classroom) return undefined;
  const job = actionWith(run, chosen ?? classroom.latestJob);
  if (!job || !classroom.canRepeat(job.id)) {
    const advice = ["Run an action that only reads, such as ", h("code", "collect()"), ", now that the UI is open."];
    return [
      heading("Lose it, and get it back"),
      emptyState("There is no job to run again", advice),
      waitingPanels(run),
    ];
  }
  const whole = drawingFor(job, classroom, "whole", isExport);
  // A loss in a round that is folded away could not be seen.
  const folded = drawingFor(job, classroom, formOf(visit), isExport);
  const drawing = whole.isDamaged && !folded.isDamaged ? whole : folded;
  const sites = drawing.diagram.cards.map((card) => ({
    ...card,
    isLit: partitionsIn(drawing, card, "computed").length > 0,
  }));
  const answer = !isExport && !drawing.isDamaged && classroom.collected(job.id);
  const repeat = { ...sends({ do: "repeat", job: job.id }), "data-then": "/teach", disabled: job.state === "running" };
  const steps = h(
    "ol.steps",
    h(
      "li",
      h("b", "Destroy something."),
      " Click a partition with a green rim, or an executor.",
      h("div.tiles", executorButtons(run)),
    ),
    h("li", h("b", "Predict"), " which partitions must be computed again."),
    h("li", h("button.button.primary", repeat, `Run ${job.name} again`)),
  );
  const lesson = h(
    "div.columns.teach",
    h("section.panel.revealed", picture(drawing, roundsLink(visit, `/teach/${job.id}`, drawing))),
    h(
      "div.wider",
      heading("Lose it, and get it back", link(`/jobs/${job.id}`, `Job ${job.id}`)),
      h(
        "section.panel",
        isExport
          ? h("p.muted", "This is a snapshot. To destroy a partition and run the job again, open the live page.")
          : steps,
        h("div", { role: "status" }, verdict(job, whole, classroom)),
        answer && preview(answer),
      ),
      !isExport && program([...sites, { callSite: job.callSite, isLit: false }]),
      job.stages.some(({ tasks }) => tasks.length > 0) && panel("Tasks, by partition", jobTimeline(job, run.now())),
    ),
  );
  return [lesson, waitingPanels(run)];
}
