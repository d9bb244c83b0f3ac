/** The program that `lineal demo` shows. The UI displays these lines, so they are kept short. */
import type { Session } from "../../session/session.js";

const LINES = [
  "a partition is made by a task",
  "a task is given a recipe",
  "the recipe is the lineage",
  "the cache keeps a partition",
  "a shuffle moves records by key",
  "records with one key meet in one partition",
  "lose the cache or lose a shuffle file",
  "and the lineage makes that partition again",
];

export async function sampleJob(session: Session): Promise<unknown> {
  const lines = session.parallelize(LINES, 4);
  const counts = lines
    .flatMap((line) => line.split(" "))
    .map((word) => [word, 1])
    .reduceByKey((a, b) => a + b);
  const common = counts.filter(([, n]) => n > 1).cache();
  return common.collect();
}
