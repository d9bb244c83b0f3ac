import fc from "fast-check";
import { expect, it } from "vitest";
import { ownSession } from "../spec/support/backends";
import { asBag, build, modelOf, pipelines, runs } from "./support/pipelines";

it("a random pipeline equals its array model, in the same order on both backends", { timeout: 0 }, async () => {
  const sessions = [ownSession("inline"), ownSession("local[2]")];
  await fc.assert(
    fc.asyncProperty(pipelines, async (pipeline) => {
      const [inline, threads] = await Promise.all(
        sessions.map((session) => build(session, pipeline).at(-1)!.glom().collect()),
      );
      expect(asBag(inline!.flat())).toEqual(asBag(modelOf(pipeline)));
      expect(threads).toStrictEqual(inline);
    }),
    runs(150),
  );
});
