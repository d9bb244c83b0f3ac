import { graphOf } from "./graph.js";
import type { Wire } from "./shipped.js";

/** Whether a wire may hold any function that is not Lineal's own. */
export const holdsUserCode = (wire: Wire): boolean =>
  graphOf(wire).nodes.some((node) => {
    if (node.kind === "shipped") return holdsUserCode(node.graph);
    return node.kind === "function" || (node.kind === "reference" && node.reference.module.kind !== "lineal");
  });
