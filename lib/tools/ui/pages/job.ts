import { type Content, h } from "../../../core/pictures/markup.js";
import { clip, numberList } from "../../../core/pictures/wording.js";
import type { StageStatus } from "../../../session/status.js";
import { actionWith } from "../actions.js";
import { badge, failure, figures, heading, link, panel, site } from "../parts/blocks.js";
import { jobDrawing } from "../parts/job-drawing.js";
import { METRIC_COLUMNS, metricFigures, sumOf } from "../parts/metrics.js";
import { formOf, picture, roundsLink } from "../parts/picture.js";
import { findSkew } from "../parts/skew.js";
import { jobState, progressOf, stageState, stageTime } from "../parts/states.js";
import { type Column, longTable } from "../parts/table.js";
import { jobTimeline } from "../parts/timeline.js";
import { duration, elapsed } from "../parts/units.js";
import type { Visit } from "../run.js";

const hasRun = (stage: StageStatus): boolean => stage.tasks.length > 0;

export function jobPage(visit: Visit, asked: number): Content {
  const { run } = visit;
  const [job, now] = [actionWith(run, asked), run.now()];
  if (!job) return undefined;
  const { id } = job;
  const drawing = jobDrawing(job, formOf(visit));
  const tasks = job.stages.flatMap((stage) => stage.tasks);
  const query = run.history.queries.find(({ jobs }) => jobs.includes(id));

  const columns: Column<StageStatus>[] = [
    { title: "Stage", cell: (stage) => link(`/jobs/${id}/stages/${stage.id}`, h("span.id", stage.id), stage.name) },
    {
      title: "State",
      cell: (stage) => [badge(stageState(run, job, stage)), findSkew(run, stage.tasks) && badge("skew")],
    },
    { title: "Tasks", cell: (stage) => hasRun(stage) && progressOf([stage], stageState(run, job, stage)) },
    ...METRIC_COLUMNS,
    {
      title: "Time",
      value: (stage) => stageTime(stage, now),
      cell: (stage) => hasRun(stage) && duration(stageTime(stage, now)),
    },
  ];
  return [
    heading(
      `${job.jobs.length > 1 ? "Jobs" : "Job"} ${clip(numberList(job.jobs.map((one) => one.id)), 30)}: ${job.name}`,
      badge(jobState(run, job)),
      site(job.callSite),
      query && link(`/sql/${query.id}`, `Query ${query.id}`),
      run.classroom?.canRepeat(id) && link(`/teach/${id}`, "Teach with this job"),
    ),
    failure(job.state === "cancelled" ? "The job was cancelled." : "The job failed.", job.error),
    figures({
      Time: duration(elapsed(job, now)),
      Tasks: progressOf(job.stages, job.state),
      ...metricFigures(sumOf(job.stages), tasks),
    }),
    h(
      "div.columns",
      h(
        "div.wider",
        panel("Stages", longTable(visit, `/jobs/${id}`, columns, job.stages)),
        tasks.length > 0 && panel("Timeline", jobTimeline(job, now)),
      ),
      panel("Lineage", picture(drawing, roundsLink(visit, `/jobs/${id}`, drawing))),
    ),
  ];
}
