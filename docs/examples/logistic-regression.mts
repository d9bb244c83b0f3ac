/** Logistic regression by gradient descent: tells a penguin's sex from its measurements. */
import { type RDD, Session } from "lineal";
import { penguins } from "./support/datasets.mts";

const ROUNDS = 60;
const RATE = 2;

const session = Session.builder().appName("logistic regression").getOrCreate();
if (process.argv.includes("--ui")) console.log((await session.ui({ teaching: true })).url);

interface Example {
  readonly x: number[];
  readonly y: number;
}

const plus = (a: number[], b: number[], times = 1): number[] => a.map((value, i) => value + times * b[i]!);

const probability = (weights: number[], x: number[]): number =>
  1 / (1 + Math.exp(-weights.reduce((sum, weight, i) => sum + weight * x[i]!, 0)));

const accuracy = (weights: number[], examples: RDD<Example>): Promise<number> =>
  examples.map(({ x, y }) => Number(Math.round(probability(weights, x)) === y)).mean();

const [training, test] = session
  .parallelize(penguins(), 4)
  .filter(({ sex }) => sex === "MALE" || sex === "FEMALE")
  .map(({ features, sex }): Example => ({ x: [1, ...features], y: Number(sex === "MALE") }))
  .randomSplit([0.75, 0.25], 1);
const size = await training.cache().count();

// The examples stay in the executors' caches. Each round, five weights go out, and five sums come back from each task.
const zero = [0, 0, 0, 0, 0];
let weights = zero;
for (let round = 0; round < ROUNDS; round++) {
  const gradient = await training.treeAggregate(
    zero,
    (sum, { x, y }) => plus(sum, x, probability(weights, x) - y),
    (a, b) => plus(a, b),
  );
  weights = plus(weights, gradient, -RATE / size);
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
console.log("weights:", weights.map((weight) => weight.toFixed(2)).join(" "));
console.log(`right for ${percent(await accuracy(weights, training))} of the ${size} penguins that it learnt from`);
console.log(`right for ${percent(await accuracy(weights, test))} of ${await test.count()} others`);
