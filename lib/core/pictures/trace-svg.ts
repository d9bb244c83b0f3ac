import { UsageError } from "../../base/errors/lineal-error.js";
import { diagramOf } from "./diagram.js";
import type { Cell } from "./paint.js";
import { toSvg } from "./svg.js";
import { actionRdd, type TracedJob } from "./trace.js";

const ON_DISK: Cell = { state: "stored", lines: ["on disk"] };
const NOT_RUN: Cell = { state: "idle", lines: ["not run"] };

export function traceSvg(jobs: readonly TracedJob[]): string {
  const last = jobs.at(-1);
  if (!last) throw new UsageError("EMPTY_TRACE", "This trace has no picture, because its function ran no job.");

  // Where several tasks made one partition, the last of them is shown.
  const cells = new Map<string, Cell & { lines: string[] }>();
  for (const job of jobs) {
    const standIn = job.name === last.name ? actionRdd(job) : undefined;
    const keyOf = (rdd: number, partition: number): string =>
      `rdd ${rdd === standIn ? actionRdd(last) : rdd} ${partition}`;
    for (const { stage, partition, computed, cached, observations, isComplete } of job.tasks) {
      const files = `shuffle ${stage} ${partition}`;
      cells.set(files, { state: "computed", lines: [] });
      for (const piece of computed) cells.set(keyOf(...piece), { state: "computed", lines: [] });
      for (const piece of cached) cells.set(keyOf(...piece), { state: "stored", lines: [] });
      for (const { kind, rdd, partition, output, bucket } of observations) {
        if (kind === "shuffled") cells.get(files)!.lines.push(`${output} → ${bucket}`);
        else if (output !== undefined) cells.get(keyOf(rdd, partition))!.lines.push(output);
      }
      if (isComplete) continue;
      for (const key of [files, ...[...computed, ...cached].map((piece) => keyOf(...piece))]) {
        cells.get(key)!.lines = ["(too many to trace)"];
      }
    }
  }

  const read = last.stages.flatMap(({ operators }) =>
    operators.flatMap(({ id, parentStages }) =>
      last.tasks.some(({ computed }) => computed.some(([rdd]) => rdd === id)) ? parentStages : [],
    ),
  );
  return toSvg({
    diagram: diagramOf(last.stages),
    paint: ({ kind, id }, partition) =>
      cells.get(`${kind} ${id} ${partition}`) ?? (kind === "shuffle" && read.includes(id) ? ON_DISK : NOT_RUN),
    legend: { computed: "computed", stored: "already stored" },
    isSkipped: ({ id }) => !jobs.some(({ tasks }) => tasks.some(({ stage }) => stage === id)),
  });
}
