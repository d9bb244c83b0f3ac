/**
 * Runs very many random pipelines under random faults, and stops at the first wrong answer.
 *
 *     npm run endure:pipelines -- --runs 1000000 --master simulated --seed 1
 *
 * `simulated` drives the scheduler's state machine with no threads and no files. Any other master computes real records.
 */
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import fc from "fast-check";
import { Session } from "lineal";
import { amidFaults, faultLists } from "../../property-tests/support/faults";
import { asBag, build, modelOf, pipelines } from "../../property-tests/support/pipelines";
import { survivesFaults } from "../../property-tests/support/simulated-world";

const BATCH = 5000;

const equalsItsModel = (session: Session) =>
  fc.asyncProperty(pipelines, faultLists, async (pipeline, faults) => {
    const rdds = build(session, pipeline);
    await amidFaults(session, rdds, faults, async (strikeAll) => {
      const records = await rdds.at(-1)!.collect();
      assert.deepEqual(asBag(records), asBag(modelOf(pipeline)));
      strikeAll();
      assert.deepEqual(await rdds.at(-1)!.collect(), records);
    });
  });

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      runs: { type: "string", default: "1000000" },
      master: { type: "string", default: "simulated" },
      seed: { type: "string", default: "1" },
    },
  });
  const [runs, seed] = [Number(values.runs), Number(values.seed)];
  assert(runs > 0 && Number.isInteger(seed), "--runs and --seed take whole numbers.");
  const session = values.master === "simulated" ? undefined : Session.builder().master(values.master).create();
  for (let done = 0; done < runs;) {
    const batch = { numRuns: Math.min(BATCH, runs - done), seed: seed + done };
    if (session) await fc.assert(equalsItsModel(session), batch);
    else fc.assert(survivesFaults, batch);
    done += batch.numRuns;
    const { user, system } = process.cpuUsage();
    console.log(`${done} pipelines passed, in ${Math.round((user + system) / 1e6)} s of CPU time`);
  }
  await session?.stop();
}

void main();
