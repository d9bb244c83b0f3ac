import { Session } from "lineal";

const session = Session.builder().master("local[2]").getOrCreate();
const sums = await session
  .parallelize([1, 2, 3, 4, 5, 6], 2)
  .map((n) => [n % 2, n])
  .reduceByKey((a, b) => a + b)
  .collect();
console.log(JSON.stringify(sums.sort().flat()));
