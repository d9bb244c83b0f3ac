import { describe, it } from "vitest";
import { ownSession } from "../support/backends";
import { JOBS } from "./soak-jobs";

describe.each(["local[2]", "processes[2]"])("on %s", (master) => {
  it("every kind of work in the soak passes its own checks, all at once", async () => {
    const session = ownSession(master, { "executor.memory": "4m" });
    await Promise.all(Object.values(JOBS).map((job, seed) => job.run(session, seed)));
  });
});
