import { type Content, h } from "../../../core/pictures/markup.js";
import { type Drawing, inlineSvg } from "../../../core/pictures/svg.js";
import type { Visit } from "../run.js";
import { link } from "./blocks.js";

const zoomButton = (zoom: string, text: string, label: string): Content =>
  h("button.button", { "data-zoom": zoom, "aria-label": label, title: label }, text);

/** Loops are folded, unless the reader has asked for every round. */
export const formOf = ({ query }: Visit): "folded" | "whole" => (query.has("rounds") ? "whole" : "folded");

export function roundsLink(visit: Visit, route: string, { hidden }: Drawing): Content {
  if (formOf(visit) === "whole") return link(route, "Fold the rounds");
  return !visit.isExport && (hidden?.size ?? 0) > 0 && link(`${route}?rounds=all`, "Show every round");
}

/** A lineage that the reader can zoom, and move about in. browser/page.mts does that. */
export const picture = (drawing: Drawing, ...notes: Content[]): Content =>
  h(
    "div.viewer",
    h(
      "div.zoom",
      notes,
      zoomButton("out", "−", "Zoom out"),
      zoomButton("in", "+", "Zoom in"),
      zoomButton("fit", "Fit", "Fit the picture"),
    ),
    h(
      "div.picture",
      { tabindex: 0, role: "group", "aria-label": "A picture. The arrow keys move it." },
      inlineSvg(drawing),
    ),
  );
