/** Moves the 32-bit lanes of a vector about, by a mask with a bit for each lane. */

const PACKING = memory.data(16 * 16, 16);
const SPREADING = memory.data(16 * 16, 16);

// This runs once, when the kernels are loaded.
if (ASC_FEATURE_SIMD) {
  for (let mask = 0; mask < 16; mask++) {
    for (let lane = 0, taken = 0; lane < 4; lane++) {
      if (((mask >> lane) & 1) == 0) continue;
      store<u32>(PACKING + 16 * mask + 4 * taken, 0x03020100 + lane * 0x04040404);
      store<u32>(SPREADING + 16 * mask + 4 * lane, 0x03020100 + taken++ * 0x04040404);
    }
  }
}

/** The lanes of the mask, moved to the front. */
export function packLanes(lanes: v128, mask: i32): v128 {
  return i8x16.swizzle(lanes, v128.load(PACKING + 16 * mask));
}

/** The first lanes, moved to those of the mask. */
export function spreadLanes(lanes: v128, mask: i32): v128 {
  return i8x16.swizzle(lanes, v128.load(SPREADING + 16 * mask));
}
