/** What tasks read, wrote and spilled, for tables and headlines. */
import { type Content, h } from "../../../core/pictures/markup.js";
import { grouped } from "../../../core/pictures/wording.js";
import { noMetrics, type TaskMetrics } from "../../../core/scheduler/events.js";
import type { TaskStatus } from "../../../session/status.js";
import type { Column } from "./table.js";
import { bytes, bytesIfAny, total } from "./units.js";

export const succeeded = (tasks: readonly TaskStatus[]): TaskStatus[] =>
  tasks.filter(({ state }) => state === "succeeded");

export const isFailure = ({ state }: TaskStatus): boolean => state === "failed" || state === "lost";

export function sumOf(parts: readonly TaskMetrics[]): TaskMetrics {
  const sum = { ...noMetrics };
  for (const name of Object.keys(sum) as (keyof TaskMetrics)[]) sum[name] = total(parts, (part) => part[name]);
  return sum;
}

const traffic = (records: number, size: number): Content =>
  records > 0 && [grouped(records), h("small", ` record${records === 1 ? "" : "s"}, ${bytes(size)}`)];

export const METRIC_COLUMNS: readonly Column<TaskMetrics>[] = [
  { title: "Input", value: (m: TaskMetrics) => m.inputBytes, cell: (m: TaskMetrics) => bytesIfAny(m.inputBytes) },
  {
    title: "Shuffle read",
    value: (m: TaskMetrics) => m.shuffleReadRecords,
    cell: (m: TaskMetrics) => traffic(m.shuffleReadRecords, m.shuffleReadBytes),
  },
  {
    title: "Shuffle write",
    value: (m: TaskMetrics) => m.shuffleWriteRecords,
    cell: (m: TaskMetrics) => traffic(m.shuffleWriteRecords, m.shuffleWriteBytes),
  },
  { title: "Spill", value: (m: TaskMetrics) => m.spilledBytes, cell: (m: TaskMetrics) => bytesIfAny(m.spilledBytes) },
].map((column) => ({ ...column, isOptional: true }));

export function metricFigures(metrics: TaskMetrics, tasks: readonly TaskStatus[]): Record<string, Content> {
  const failures = tasks.filter(isFailure).length;
  return {
    ...Object.fromEntries(METRIC_COLUMNS.map(({ title, cell }) => [title, cell(metrics)])),
    "Failed attempts": failures > 0 && grouped(failures),
  };
}
