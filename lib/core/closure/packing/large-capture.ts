import type { Warning } from "../../../base/errors/warnings.js";
import type { Packer } from "./packer.js";
import { pathTo, type Visit } from "./visit.js";

/** From about this size, sending and rebuilding what a function captures takes each task a tenth of a second. */
const MANY_OBJECTS = 20_000;
const MANY_VALUES = 500_000;

export function largeCapture(packer: Packer): Warning[] {
  const { nodes } = packer;
  const sizeAt = (at: number): number => nodes[at]!.slots.length + (nodes[at]!.keys?.length ?? 0);
  const values = nodes.reduce((sum, _, at) => sum + sizeAt(at), 0);
  if (nodes.length < MANY_OBJECTS && values < MANY_VALUES) return [];
  let largest: Visit = packer.visits().reduce((a, b) => (sizeAt(b.link.at) > sizeAt(a.link.at) ? b : a));
  while (largest.via !== "variable" && largest.from) largest = largest.from;
  const message =
    `${packer.role.replace(/^t/, "T")} captures "${pathTo(largest)}", which is large. It is sent and rebuilt for every ` +
    "task, which is slow. Give it to session.broadcast(), which sends it once to each executor, and read the " +
    "broadcast's .value in the function.";
  return [{ code: "LARGE_CAPTURE", message }];
}
