/** The RDDs that a program has defined and not yet computed, which is what laziness looks like. */
import { diagramOf, UNSUBMITTED } from "../../../core/pictures/diagram.js";
import { type Content, h } from "../../../core/pictures/markup.js";
import { storedNow } from "../../../core/pictures/paint.js";
import { foldRounds } from "../../../core/pictures/rounds.js";
import { describeStage, stagesBehind } from "../../../core/scheduler/stage-info.js";
import type { Run } from "../run.js";
import { panel, site } from "./blocks.js";
import { MAX_CARDS } from "./job-drawing.js";
import { picture } from "./picture.js";

const MAX_PICTURES = 3;

/** A panel for each, the latest first. */
export function waitingPanels(run: Run): Content[] {
  const { nodes, state } = run.waiting?.() ?? {};
  if (!nodes || !state) return [];
  return nodes
    .slice(-MAX_PICTURES)
    .reverse()
    .map((node) => {
      const { id, label, site: callSite } = node.origin;
      const described = stagesBehind({ id: UNSUBMITTED, node }).map((stage) =>
        describeStage(stage, state, { name: label, callSite }),
      );
      const { stages, hidden } = foldRounds(described, () => undefined);
      const legend = { idle: "not computed", stored: "stored" };
      return panel(
        [`Defined, and not yet computed: ${label} #${id} `, site(callSite)],
        h("p.muted", "No action has asked for this RDD, so nothing has been done for it."),
        picture({ diagram: diagramOf(stages, MAX_CARDS), paint: storedNow(state), legend, hidden }),
      );
    });
}
