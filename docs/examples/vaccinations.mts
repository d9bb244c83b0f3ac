/**
 * Sums vaccinations by state, caches the sums, and shows the top five.
 *
 *     npx tsx docs/examples/vaccinations.mts [counties.csv]
 *
 * The file needs the columns Recip_State and Series_Complete_Yes, as in the CDC's vaccinations by county.
 */
import { desc, sum } from "lineal/functions";
import { runExample } from "./support/example.mts";
import { sampleVaccinations } from "./support/samples.mts";

const path = process.argv[2] ?? sampleVaccinations();

await runExample("vaccinations", async (session) => {
  const bytesRead = (): number =>
    session.status
      .jobs()
      .flatMap((job) => job.stages)
      .reduce((total, stage) => total + stage.inputBytes, 0);

  const counties = await session.read.csv(path);
  const states = counties.groupBy("Recip_State").agg(sum("Series_Complete_Yes").as("total")).cache();
  console.log(`${await states.count()} states`);

  const before = bytesRead();
  await states.orderBy(desc("total"), "Recip_State").limit(5).show();
  console.log(`The top five came from the cache: ${bytesRead() - before} more bytes were read.`);
});
