import { describe, expect, it } from "vitest";
import { ownSession } from "../../../support/backends";

function watched() {
  const session = ownSession("inline");
  const warnings: string[] = [];
  session.on("warning", ({ code, message }) => warnings.push(`${code}: ${message}`));
  return { session, warnings };
}

describe("comparing a record with a captured object", () => {
  it("warns if the object was given to parallelize", async () => {
    const { session, warnings } = watched();
    const unknown = {};
    const records = session.parallelize([unknown, {}]);
    await records.filter((record) => record !== unknown).count();
    expect(warnings).toEqual([expect.stringMatching(/^COMPARES_WITH_COPY.*"unknown".*parallelize/)]);
  });

  it("is fine by a field, or where an earlier function supplies the object", async () => {
    const { session, warnings } = watched();
    const admin = { id: 0 };
    const users = [admin, { id: 1 }];
    const records = session.parallelize(users);
    expect(await records.filter(({ id }) => id !== admin.id).count()).toBe(1);
    const found = records.map(({ id }) => users[id]!);
    expect(await found.filter((user) => user !== admin).count()).toBe(1);
    expect(warnings).toEqual([]);
  });
});
