import type { RDD } from "../../../index.js";
import type { VertexId } from "../elements.js";
import { merged } from "../messages.js";
import type { Frame } from "../partitions/frame.js";
import { mailHome } from "../partitions/mail.js";

/** How many edges have each vertex at one of these ends. */
export function degrees(frame: Frame, ends: readonly ("src" | "dst")[]): RDD<[VertexId, number]> {
  const mail = frame.post(frame.layouts, (layout) => {
    const counts = new Int32Array(layout.ids.length);
    for (const end of ends) for (const slot of layout[end]) counts[slot]!++;
    return mailHome(layout, { has: (slot) => counts[slot], get: (slot) => counts[slot]! });
  });
  return merged(frame, mail, { concat: (a, b) => a + b });
}
