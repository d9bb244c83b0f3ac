import { Configuration } from "#lib/base/config/configuration";
import { SparkBackend } from "#lib/core/scheduler/backends/spark/spark-backend";
import { checkScheduler } from "lineal/testing";
import { it } from "vitest";
import { cluster, newPrefix, SETTINGS } from "./cluster.js";

it("the Spark backend keeps the contract, with its store on S3", () => {
  const conf = new Configuration()
    .set("master", cluster.master)
    .set("cluster.store", newPrefix())
    .set("executor.memory", "256m");
  const passed = Object.entries(SETTINGS).flatMap(([key, value]) =>
    key.startsWith("spark.") ? [[key, String(value)] as const] : [],
  );
  return checkScheduler(new SparkBackend(conf.getAll(), new Map(passed)), { seed: 1, numRuns: 3, timeout: 150_000 });
});
