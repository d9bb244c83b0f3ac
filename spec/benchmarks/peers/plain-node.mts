/** Word count on one thread, with a Map. Reading the file whole is quicker than `readline`. */
import { readFileSync } from "node:fs";
import { job, serve } from "../harness/serve.mts";

await serve((_, timed) =>
  timed(() => {
    const counts = new Map<string, number>();
    for (const line of readFileSync(job.file!, "utf8").trimEnd().split("\n")) {
      for (const word of line.split(" ")) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    let [total, weighted] = [0, 0];
    for (const [word, count] of counts) {
      total += count;
      weighted += word.length * count * count;
    }
    return [total, weighted];
  }),
);
