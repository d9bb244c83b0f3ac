/** HyperLogLog over the 32-bit hashes of keys, with the estimator of Otmar Ertl, which needs no table of corrections. */
import { warn } from "../../../base/errors/warnings.js";
import { remote } from "../../closure/remote.js";
import { drain } from "../../lineage/batches.js";
import type { Compute } from "../../lineage/node.js";
import { hashKey } from "../../shuffle/keys.js";

const WEAK_HASH = {
  code: "COUNTED_BY_HASH_CODE",
  message:
    "countApproxDistinct tells these records apart by their hashCode method alone, so it counts too few if many " +
    "share one. Map them to plain values first, or use distinct().count().",
};

/** A hash's first `bits` bits choose a register, which keeps the furthest place of a first 1 among the other bits. */
export const sketching = remote(module, (bits: number): Compute<unknown, Uint8Array> => async ([input], task) => {
  const registers = new Uint8Array(2 ** bits);
  await drain(await input!.open(), task.signal, (batch) => {
    if (typeof Object(batch[0]).hashCode === "function") warn(WEAK_HASH);
    for (const record of batch) {
      const hash = hashKey(record);
      const [register, rank] = [hash >>> (32 - bits), Math.min(Math.clz32(hash << bits), 32 - bits) + 1];
      if (rank > registers[register]!) registers[register] = rank;
    }
  });
  return [[registers]];
});

export const mergingSketches = remote(
  module,
  () => (a: unknown, b: unknown) =>
    (a as Uint8Array).map((rank, register) => Math.max(rank, (b as Uint8Array)[register]!)),
);

export function estimate(registers: Uint8Array): number {
  const size = registers.length;
  const top = 32 - Math.log2(size) + 1;
  const tally = new Array<number>(top + 1).fill(0);
  for (const rank of registers) tally[rank]!++;
  let sum = size * forFull(1 - tally[top]! / size);
  for (let rank = top - 1; rank >= 1; rank--) sum = (sum + tally[rank]!) / 2;
  return Math.round((size * size) / (2 * Math.LN2) / (sum + size * forEmpty(tally[0]! / size)));
}

/** Enough for either series to settle. */
const TERMS = 64;

/** The weight of the registers that no hash reached. */
function forEmpty(share: number): number {
  if (share === 1) return Infinity;
  let sum = share;
  for (let k = 1; k < TERMS; k++) sum += share ** (2 ** k) * 2 ** (k - 1);
  return sum;
}

/** The weight of those that ran out of bits, given the share that did not. */
function forFull(share: number): number {
  let sum = 1 - share;
  for (let k = 1; k < TERMS; k++) sum -= (1 - share ** (2 ** -k)) ** 2 * 2 ** -k;
  return sum / 3;
}
