import type { Observation } from "../executor/protocol.js";
import { neverRan, type TracedJob, type TracedTask } from "./trace.js";
import { numberList } from "./wording.js";

const LISTED: readonly Observation["kind"][] = ["read", "cached", "made", "shuffled"];
const LINE_WIDTH = 80;

function phraseOf({ kind, input, output, bucket }: Observation): string {
  switch (kind) {
    case "read":
      return `reads ${output}`;
    case "cached":
      return `from the cache: ${output}`;
    case "made":
      return `gives ${output}`;
    case "mapped":
      return `${input} → ${output}`;
    case "kept":
      return `keeps ${input}`;
    case "dropped":
      return `drops ${input}`;
    case "shuffled":
      return `bucket ${bucket} ← ${output}`;
  }
}

const continues = (a: Observation, b: Observation): boolean =>
  LISTED.includes(a.kind) &&
  a.kind === b.kind &&
  a.rdd === b.rdd &&
  a.partition === b.partition &&
  a.bucket === b.bucket;

/** A line for each step, but records that move together share one. */
function linesOf({ observations, partition, isComplete }: TracedTask): string[] {
  const rows: { first: Observation; name: string; phrase: string }[] = [];
  for (const step of observations) {
    const row = rows.at(-1);
    if (row && continues(row.first, step) && row.phrase.length < LINE_WIDTH) {
      row.phrase += `, ${step.output}`;
    } else {
      const name = step.partition === partition ? step.operator : `${step.operator}, partition ${step.partition}`;
      rows.push({ first: step, name, phrase: phraseOf(step) });
    }
  }
  const width = Math.max(0, ...rows.map(({ name }) => name.length));
  const lines = rows.map(({ name, phrase }) => `${name.padEnd(width)}  ${phrase}`);
  if (!isComplete) return [...lines, "(further steps are left out)"];
  return lines.length > 0 ? lines : ["(no records)"];
}

export function traceText(jobs: readonly TracedJob[]): string {
  if (jobs.length === 0) return "No job ran.";
  const ran = jobs.flatMap(({ id, name, tasks }) => [
    `Job ${id}: ${name}`,
    ...tasks.flatMap((task) => [
      `  Stage ${task.stage}, partition ${task.partition}`,
      ...linesOf(task).map((line) => `    ${line}`),
    ]),
  ]);
  const unused = neverRan(jobs).map(
    ({ operator, rdd, partitions }) =>
      `  ${operator} #${rdd}, partition${partitions.length > 1 ? "s" : ""} ${numberList(partitions)}`,
  );
  return [...ran, ...(unused.length > 0 ? ["Never ran", ...unused] : [])].join("\n");
}
