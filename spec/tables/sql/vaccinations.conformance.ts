import path from "node:path";
import { expect, it } from "vitest";
import { testSession } from "../dataframe/people.ts";

const session = testSession("local[2]");
const inputBytes = () =>
  session.status
    .jobs()
    .flatMap((job) => job.stages)
    .reduce((sum, stage) => sum + stage.inputBytes, 0);

it("ranks the states of the CDC's county file, and then answers from the cache alone", async () => {
  expect(process.env.LINEAL_CORPUS, "LINEAL_CORPUS must name the folder of test data").toBeTruthy();
  (await session.read.csv(path.join(process.env.LINEAL_CORPUS!, "real/cdc/*.csv"))).createOrReplaceTempView("v");
  const afterInference = inputBytes();
  session
    .sql(
      `SELECT Recip_State, sum(Series_Complete_Yes) AS recip_total FROM v
       GROUP BY Recip_State ORDER BY sum(Series_Complete_Yes) DESC LIMIT 60`,
    )
    .cache()
    .createOrReplaceTempView("states");

  const top = await session.sql("SELECT * FROM states LIMIT 5").collect();
  expect(top).toHaveLength(5);
  expect(top.slice(0, 2)).toEqual([
    { Recip_State: "CA", recip_total: 58919145 },
    { Recip_State: "TX", recip_total: 36620085 },
  ]);

  const afterFirst = inputBytes();
  expect(afterFirst).toBeGreaterThan(afterInference);
  expect(await session.sql("SELECT recip_total FROM states WHERE Recip_State = 'TX'").collectArrays()).toEqual([
    [36620085],
  ]);
  expect(inputBytes()).toBe(afterFirst);
});
