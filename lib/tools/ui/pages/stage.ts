import { type Content, h } from "../../../core/pictures/markup.js";
import { clip, grouped, numberList, plural } from "../../../core/pictures/wording.js";
import type { TaskStatus } from "../../../session/status.js";
import { actionWith } from "../actions.js";
import { badge, callout, emptyState, failure, figures, heading, link, panel, site } from "../parts/blocks.js";
import { isFailure, METRIC_COLUMNS, metricFigures, succeeded } from "../parts/metrics.js";
import { findSkew } from "../parts/skew.js";
import { progressOf, stageState, stageTime } from "../parts/states.js";
import { type Column, longTable, table } from "../parts/table.js";
import { kindNamed, timeline } from "../parts/timeline.js";
import { bytes, duration, elapsed } from "../parts/units.js";
import type { Visit } from "../run.js";

const MAX_ERRORS = 5;
const QUANTILES = { Least: 0, "25%": 0.25, Median: 0.5, "75%": 0.75, Most: 1 };

/** Each distinct error once, with where it happened. */
function errorsOf(tasks: readonly TaskStatus[]): Content {
  const byError = new Map<string | undefined, number[]>();
  for (const { error, partition } of tasks.filter(isFailure)) {
    if (!byError.get(error)?.push(partition)) byError.set(error, [partition]);
  }
  return [...byError].slice(0, MAX_ERRORS).map(([error, attempts]) => {
    const partitions = [...new Set(attempts)].sort((a, b) => a - b);
    const where = `partition${partitions.length > 1 ? "s" : ""} ${clip(numberList(partitions), 80)}`;
    return failure(`${plural(attempts.length, "attempt")} failed, on ${where}.`, error);
  });
}

function spread(tasks: readonly TaskStatus[], now: number): Content {
  const measures: [name: string, of: (task: TaskStatus) => number, show: (value: number) => string][] = [
    ["Time", (task) => elapsed(task, now), duration],
    ["Input", (task) => task.inputBytes, bytes],
    ["Shuffle read, records", (task) => task.shuffleReadRecords, grouped],
    ["Shuffle write, records", (task) => task.shuffleWriteRecords, grouped],
    ["Spill", (task) => task.spilledBytes, bytes],
  ];
  const rows = measures
    .map(([name, of, show]) => ({ name, show, values: Float64Array.from(tasks, of).sort() }))
    .filter(({ values }) => values.at(-1)! > 0);
  const quantiles = Object.entries(QUANTILES).map(([title, share]): Column<(typeof rows)[number]> => {
    const at = Math.round(share * (tasks.length - 1));
    return { title, value: ({ values }) => values[at]!, cell: ({ values, show }) => show(values[at]!) };
  });
  return table([{ title: "For one task", cell: ({ name }) => name }, ...quantiles], rows);
}

export function stagePage(visit: Visit, jobId: number, id: number): Content {
  const { run } = visit;
  const [job, now] = [actionWith(run, jobId), run.now()];
  const stage = job?.stages.find((each) => each.id === id);
  if (!job || !stage) return undefined;
  const { tasks } = stage;
  const [state, skew, done] = [stageState(run, job, stage), findSkew(run, tasks), succeeded(tasks)];
  const top = [
    heading(`Stage ${id}: ${stage.name}`, badge(state), site(stage.callSite), link(`/jobs/${jobId}`, `Job ${jobId}`)),
    h(
      "p.muted",
      clip(stage.operators.map(({ name }) => name).join(" → "), 300),
      stage.writesShuffle && " → shuffle files",
    ),
  ];
  if (tasks.length === 0) {
    const reason = "What this stage would make, or something cached after it, was there already.";
    return [top, stage.skipped ? emptyState("Skipped", reason) : emptyState("No task has started")];
  }

  const columns: Column<TaskStatus>[] = [
    { title: "Partition", cell: (task) => task.partition },
    { title: "Executor", cell: (task) => task.executor },
    {
      title: "State",
      cell: (task) => [
        badge(task.state),
        task.cachedInputs.length > 0 && badge("cached input"),
        task.error && h("div.error", clip(task.error, 200)),
      ],
    },
    { title: "Retry", value: (task) => task.attempt, cell: (task) => task.attempt || "", isOptional: true },
    ...METRIC_COLUMNS,
    { title: "Time", value: (task) => elapsed(task, now), cell: (task) => duration(elapsed(task, now)) },
  ];
  // Someone with 10,000 tasks wants the failures and the slowest, and an exported file has only the first page.
  const isLong = tasks.length > 100;
  const ordered = tasks.toSorted((a, b) =>
    isLong
      ? Number(isFailure(b)) - Number(isFailure(a)) || elapsed(b, now) - elapsed(a, now)
      : a.partition - b.partition,
  );
  return [
    top,
    figures({
      Time: duration(stageTime(stage, now)),
      Tasks: progressOf([stage], state),
      ...metricFigures(stage, tasks),
    }),
    skew && callout("warning", "Skew.", `${skew.finding} ${skew.advice}`),
    errorsOf(tasks),
    panel(
      "Timeline",
      timeline(tasks, now, (task) => kindNamed(task === skew?.task ? "skewed" : task.state)),
    ),
    done.length > 1 && panel("Spread", spread(done, now)),
    panel(
      isLong && !visit.query.has("sort") ? "Tasks, failed and slowest first" : "Tasks",
      longTable(visit, `/jobs/${jobId}/stages/${id}`, columns, ordered),
    ),
  ];
}
