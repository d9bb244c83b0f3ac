/** The lineage: a row for each RDD and each shuffle, and a column for each partition. */
import { MAX_PARTITIONS, type Place, rddPlace, shufflePlace } from "../../protocol.js";
import { type Child, element, plural } from "../dom.js";
import { drawCell } from "./cells.js";
import { columnsOf, drawLinks } from "./links.js";
import { type Row, rowsOf } from "./rows.js";
import type { View } from "./view.js";

export function drawLineage(view: View): Child {
  const rows = rowsOf(view.scene.shown);
  if (rows.length === 0)
    return element(
      "p",
      { class: "placeholder" },
      "The lineage appears here as your program defines RDDs. A DataFrame gets its RDDs at an action.",
    );
  const widest = Math.max(...rows.map(({ rdd }) => Math.min(rdd.partitions, MAX_PARTITIONS + 1)));
  return element(
    "div",
    { class: "lineage", style: `--columns: ${widest}` },
    ...rows.flatMap((row, i) => [drawLinks(rows[i - 1], row, view.scene.shown), drawRow(view, row)]),
  );
}

function drawRow(view: View, row: Row): HTMLElement {
  const { scene } = view;
  const { id, label, line, partitions, partitioner, isCheckpoint } = row.rdd;
  const placeOf = (partition: number): Place => {
    if (row.kind === "shuffle") return shufflePlace(row.shuffle, partition);
    const places = [id, ...(scene.copies.get(id) ?? [])].map((rdd) => rddPlace(rdd, partition));
    return places.findLast((place) => scene.activity.has(place)) ?? places[0]!;
  };
  const [title, details] =
    row.kind === "shuffle"
      ? ["shuffle", [`ends stage ${row.shuffle}`]]
      : [
          label,
          [
            `#${id}`,
            line !== undefined && `line ${line}`,
            partitioner,
            isCheckpoint && "from a checkpoint",
            scene.stored.persisted.includes(id) && "cache()",
          ],
        ];
  const nameOf = (partition: number): string =>
    `${row.kind === "shuffle" ? "the shuffle output of " : ""}partition ${partition} of ${label} #${id}`;

  return element(
    "div",
    { class: `row ${row.kind}${row.kind === "rdd" && scene.focus.rdd === id ? " focus" : ""}` },
    element(
      "div",
      { class: "row-head" },
      element("b", {}, title),
      element("small", {}, details.filter(Boolean).join(" · ")),
    ),
    element(
      "div",
      { class: "cells" },
      ...columnsOf(row.rdd).map((partition) => drawCell(view, placeOf(partition), nameOf(partition), partition)),
      partitions === 0 &&
        element("div", { class: "cell idle" }, element("span", { class: "more" }, "no partitions yet")),
      partitions > MAX_PARTITIONS &&
        element(
          "div",
          { class: "cell" },
          element("span", { class: "more" }, plural(partitions - MAX_PARTITIONS, "more partition")),
        ),
    ),
  );
}
