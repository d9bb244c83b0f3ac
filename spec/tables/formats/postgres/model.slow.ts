import { afterAll, test } from "vitest";
import { startPostgres } from "../../../../docs/examples/support/postgres.mts";
import { checkModel, runOf } from "../model/model.js";

// Few rounds of hashing for the password, since every task connects.
const server = await startPostgres({ fsync: "off", scram_iterations: "1" });
afterAll(() => server.stop());

const run = runOf(60);

test(
  "every read is one committed version, and no acknowledged write is lost",
  { timeout: run.operations * 5000 },
  async () => {
    await server.query(`ALTER ROLE CURRENT_USER PASSWORD '${server.credentials.password}'`);
    await checkModel(
      {
        format: "jdbc",
        options: { url: server.url, dbtable: "t", ...server.credentials },
        readOptions: { partitionColumn: "part", lowerBound: 0, upperBound: 3, numPartitions: 2 },
        mayFail: { read: ["TABLE_CHANGED"], write: [] },
      },
      run,
    );
  },
);
