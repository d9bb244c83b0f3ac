import { type Content, h } from "../../../core/pictures/markup.js";
import { grouped } from "../../../core/pictures/wording.js";
import type { JobStatus } from "../../../session/status.js";
import { actionsOf, type ActionStatus } from "../actions.js";
import { badge, callout, emptyState, figures, heading, link, site } from "../parts/blocks.js";
import { findSkew } from "../parts/skew.js";
import { jobState, progressOf } from "../parts/states.js";
import { type Column, longTable } from "../parts/table.js";
import { bytesIfAny, clock, duration, elapsed, total } from "../parts/units.js";
import { waitingPanels } from "../parts/waiting.js";
import type { Run, Visit } from "../run.js";

const MAX_WARNINGS = 3;

const skewed = new WeakMap<JobStatus, boolean>();

function isSkewed(run: Run, job: JobStatus): boolean {
  if (!skewed.has(job))
    skewed.set(
      job,
      job.stages.some(({ tasks }) => findSkew(run, tasks)),
    );
  return skewed.get(job)!;
}

function stageCount({ stages }: JobStatus): Content {
  const skipped = stages.filter((stage) => stage.skipped).length;
  return [stages.length - skipped, skipped > 0 && h("span.muted", ` + ${skipped} skipped`)];
}

export function jobsPage(visit: Visit): Content {
  const { run } = visit;
  const [jobs, now] = [actionsOf(run).reverse(), run.now()];
  const warnings = run.history.warnings
    .slice(-MAX_WARNINGS)
    .map(({ code, message }) => callout("warning", code, message));
  if (jobs.length === 0) {
    const advice = ["Transformations are lazy. A job starts at an action, such as ", h("code", "count()"), "."];
    return [heading("Jobs"), warnings, emptyState("Nothing has run yet", advice), waitingPanels(run)];
  }

  const shuffled = (job: JobStatus): number => total(job.stages, (stage) => stage.shuffleWriteBytes);
  const columns: Column<ActionStatus>[] = [
    {
      title: "Job",
      cell: ({ id, name, jobs: { length } }) => [
        link(`/jobs/${id}`, h("span.id", id), name),
        length > 1 && h("span.muted", ` in ${grouped(length)} jobs`),
      ],
    },
    { title: "Called at", cell: (job) => site(job.callSite) },
    { title: "State", cell: (job) => [badge(jobState(run, job)), isSkewed(run, job) && badge("skew")] },
    { title: "Stages", cell: stageCount },
    { title: "Tasks", cell: (job) => progressOf(job.stages, job.state) },
    { title: "Shuffled", value: shuffled, cell: (job) => bytesIfAny(shuffled(job)), isOptional: true },
    { title: "Started", value: (job) => job.startedAt, cell: (job) => clock(job.startedAt) },
    { title: "Time", value: (job) => elapsed(job, now), cell: (job) => duration(elapsed(job, now)) },
  ];
  const count = (state: JobStatus["state"]): string => grouped(jobs.filter((job) => job.state === state).length);
  return [
    heading("Jobs"),
    figures({
      [run.isLive ? "Running" : "Unfinished"]: count("running"),
      Succeeded: count("succeeded"),
      Failed: count("failed"),
      Executors: run.history.status.executors().length,
      Cached: bytesIfAny(total(run.history.status.storage(), ({ bytes }) => bytes)),
    }),
    warnings,
    h("section.panel", longTable(visit, "/jobs", columns, jobs)),
    waitingPanels(run),
  ];
}
