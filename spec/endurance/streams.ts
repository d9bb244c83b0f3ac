/**
 * Kills streaming queries at random moments, and stops at the first row that is lost or repeated.
 *
 *     npm run endure:streams -- --kills 200 --seed 1
 */
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { survivesKills } from "./stream-kills";

const { values } = parseArgs({
  options: { kills: { type: "string", default: "200" }, seed: { type: "string", default: "1" } },
});
const [kills, seed] = [Number(values.kills), Number(values.seed)];
assert(kills > 0 && Number.isInteger(seed), "--kills and --seed take whole numbers.");

void survivesKills(kills, seed, (done) => console.log(`${done} kills`)).then(() =>
  console.log("Nothing was lost or repeated."),
);
