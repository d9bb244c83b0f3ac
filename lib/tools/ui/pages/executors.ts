import { type Content, h } from "../../../core/pictures/markup.js";
import { clip, grouped } from "../../../core/pictures/wording.js";
import { sends } from "../commands.js";
import { badge, heading, meter } from "../parts/blocks.js";
import { isFailure, METRIC_COLUMNS, succeeded, sumOf } from "../parts/metrics.js";
import { type Column, longTable } from "../parts/table.js";
import { bytes, duration, elapsed, total } from "../parts/units.js";
import type { Visit } from "../run.js";

export function executorsPage(visit: Visit): Content {
  const { history, classroom } = visit.run;
  const [now, budget] = [visit.run.now(), Number(visit.run.settings()["executor.memory"])];
  const tasks = history.status.jobs().flatMap(({ stages }) => stages.flatMap((stage) => stage.tasks));
  const blocks = history.status.storage().filter(({ where }) => where === "memory");

  const executors = [
    ...history.status
      .executors()
      .map(({ id, task }) => ({ id, state: task === undefined ? "idle" : "running", reason: "" })),
    ...history.lostExecutors.toReversed().map(({ executor, reason }) => ({ id: executor, state: "lost", reason })),
  ].map((executor) => {
    const own = tasks.filter((task) => task.executor === executor.id);
    return {
      ...executor,
      ...sumOf(own),
      done: succeeded(own).length,
      failed: own.filter(isFailure).length,
      time: total(own, (task) => elapsed(task, now)),
      cached: total(blocks, (block) => (block.executor === executor.id ? block.bytes : 0)),
    };
  });

  type Row = (typeof executors)[number];
  const killButton = ({ id, state }: Row): Content =>
    state !== "lost" &&
    h(
      "button.button.danger",
      { ...sends({ do: "kill", executor: id }), "aria-label": `Destroy executor ${id}` },
      "Destroy",
    );
  const columns: Column<Row>[] = [
    { title: "Executor", cell: ({ id }) => h("b", id) },
    { title: "State", cell: ({ state, reason }) => [badge(state), reason && h("span.error", clip(reason, 200))] },
    {
      title: "Cached in memory",
      cell: ({ cached, state }) =>
        state !== "lost" && h("span.progress", meter(cached, budget, "succeeded"), bytes(cached)),
    },
    { title: "Tasks", value: (row) => row.done, cell: (row) => grouped(row.done) },
    { title: "Failed", value: (row) => row.failed, cell: (row) => grouped(row.failed), isOptional: true },
    ...METRIC_COLUMNS,
    { title: "Busy", value: (row) => row.time, cell: (row) => duration(row.time) },
    ...(classroom ? [{ title: "", cell: killButton }] : []),
  ];
  return [
    heading("Executors", h("span.muted", `Each runs one task at a time, with a budget of ${bytes(budget || 0)}.`)),
    h("section.panel", longTable(visit, "/executors", columns, executors)),
  ];
}
