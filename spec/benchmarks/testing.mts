/** How long 100 runs of a small pipeline with a shuffle take. The target is under 2 seconds, the first time too. */
import * as t from "io-ts";
import { checkPipeline } from "lineal/testing";

const Sale = t.type({ shop: t.string, amount: t.Int });

async function measure(seed: number): Promise<Record<string, number>> {
  const [started, cpu] = [performance.now(), process.cpuUsage()];
  await checkPipeline({
    input: Sale,
    pipeline: (sales) => sales.map(({ shop, amount }): [string, number] => [shop, amount]).reduceByKey((a, b) => a + b),
    model: (sales) =>
      sales.reduce((sums, { shop, amount }) => sums.set(shop, (sums.get(shop) ?? 0) + amount), new Map()),
    numRuns: 100,
    seed,
  });
  const { user, system } = process.cpuUsage(cpu);
  return { "elapsed, ms": Math.round(performance.now() - started), "CPU, ms": Math.round((user + system) / 1000) };
}

console.table({ first: await measure(1), second: await measure(2), third: await measure(3) });
