import { Session } from "lineal";
import { THREADS } from "../harness/protocol.mts";
import { job, serve } from "../harness/serve.mts";
import { graphs } from "./graphs.mts";
import { learning } from "./learning.mts";
import { programs } from "./programs.mts";
import { loadTables, runFile, runQuery, writeOrders } from "./queries.mts";

const session = Session.builder()
  .master(`local[${process.argv[2] ?? THREADS}]`)
  .create();
const cases = { ...programs(session, job), ...graphs(session, job), ...learning(session, job) };
await loadTables(session, job);
await serve((asked, timed) => {
  const name = asked.replace(/@.*/, "");
  if (job.queryFiles) return runFile(session, job.queryFiles[asked]!, timed);
  if (job.database) return writeOrders(session, job, timed);
  if (job.queries) return runQuery(session, job, job.queries[name]!, timed);
  return cases[name]!(timed);
});
await session.stop();
