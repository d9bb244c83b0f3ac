import type { Node } from "../lineage/node.js";
import type { State } from "../scheduler/machine/state.js";
import { hasServed } from "../scheduler/release.js";
import { describeStage, stagesBehind } from "../scheduler/stage-info.js";
import { diagramOf, UNSUBMITTED } from "./diagram.js";
import { toDot, toMermaid } from "./graph-languages.js";
import { storedNow } from "./paint.js";
import { toSvg } from "./svg.js";

/** The lineage of a node, with what is stored at this moment, and the shuffles that a finished query wrote. */
export function lineagePicture(node: Node, state: State, format: "mermaid" | "dot" | "svg"): string {
  const action = { name: node.origin.label, callSite: node.origin.site };
  const stages = stagesBehind({ id: UNSUBMITTED, node });
  const diagram = diagramOf(stages.map((stage) => describeStage(stage, state, action)));
  const paint = storedNow(
    state,
    new Set(stages.flatMap(({ id, shuffle }) => (shuffle && hasServed(shuffle) ? id : []))),
  );
  if (format === "svg") return toSvg({ diagram, paint, legend: { idle: "partition", stored: "stored" } });
  return (format === "dot" ? toDot : toMermaid)(diagram, paint);
}
