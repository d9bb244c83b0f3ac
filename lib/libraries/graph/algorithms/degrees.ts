import type { RDD } from "../../../index.js";
import type { VertexId } from "../elements.js";
import { merged } from "../messages.js";
import type { Frame } from "../partitions/frame.js";
import { mailNumbersHome } from "../partitions/mail.js";

/** How many edges have each vertex at one of these ends. */
export function degrees(frame: Frame, ends: readonly ("src" | "dst")[]): RDD<[VertexId, number]> {
  const mail = frame.post(frame.layouts, (layout) => {
    const counts = new Float64Array(layout.ids.length);
    for (const end of ends) for (const slot of layout[end]) counts[slot]!++;
    return mailNumbersHome(layout, counts);
  });
  return merged(frame, mail, { concat: (a, b) => a + b });
}
