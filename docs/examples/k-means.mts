/** k-means: do penguins fall into their three species by their measurements alone? */
import { Session } from "lineal";
import { penguins } from "./support/datasets.mts";

const K = 3;
const MAX_ROUNDS = 50;

const session = Session.builder().appName("k-means").getOrCreate();
if (process.argv.includes("--ui")) console.log((await session.ui({ teaching: true })).url);

const distance = (a: number[], b: number[]): number => Math.hypot(...a.map((x, i) => x - b[i]!));

function nearest(centres: number[][], point: number[]): number {
  const distances = centres.map((centre) => distance(centre, point));
  return distances.indexOf(Math.min(...distances));
}

const birds = session.parallelize(penguins(), 4);
const points = birds.map(({ features }) => features).cache(); // Every round reads them all.

// A function takes a copy of what it captures when it is defined, so each round sees the centres of that moment.
let centres = await points.takeSample(false, K, 1);
let [rounds, moved] = [0, Infinity];
for (; moved > 1e-9 && rounds < MAX_ROUNDS; rounds++) {
  const means = new Map(
    await points
      .map((point) => [nearest(centres, point), { sum: point, count: 1 }])
      .reduceByKey((a, b) => ({ sum: a.sum.map((x, i) => x + b.sum[i]!), count: a.count + b.count }))
      .mapValues(({ sum, count }) => sum.map((x) => x / count))
      .collect(),
  );
  const next = centres.map((centre, i) => means.get(i) ?? centre);
  moved = Math.max(...next.map((centre, i) => distance(centre, centres[i]!)));
  centres = next;
}

console.log(`${moved > 1e-9 ? "Stopped" : "Settled"} after ${rounds} rounds`);
const members = await birds.map(({ features, species }) => [nearest(centres, features), species]).countByValue();
for (let cluster = 0; cluster < K; cluster++) {
  const own = members.filter(([[each]]) => each === cluster).sort((a, b) => b[1] - a[1]);
  console.log(`cluster ${cluster}: ${own.map(([[, species], count]) => `${count} ${species}`).join(", ")}`);
}
