/** The lines between two rows: straight ones for a narrow dependency, and from all to all for a wide one. */
import { MAX_PARTITIONS, type RddInput, type ShownRdd } from "../../protocol.js";
import { element, shape } from "../dom.js";
import { gives, type Row } from "./rows.js";

export const columnsOf = ({ partitions }: ShownRdd): number[] =>
  Array.from({ length: Math.min(partitions, MAX_PARTITIONS) }, (_, i) => i);

/** A row with partitions left out has one more column, which says so. */
const middle = (rdd: ShownRdd, partition: number): number =>
  ((Math.min(partition, MAX_PARTITIONS) + 0.5) / Math.min(rdd.partitions, MAX_PARTITIONS + 1)) * 100;

export function drawLinks(
  above: Row | undefined,
  row: Row,
  rdds: ReadonlyMap<number, ShownRdd>,
): HTMLElement | undefined {
  const inputs: readonly RddInput[] =
    row.kind === "rdd"
      ? row.rdd.inputs
      : [{ kind: "narrow", rdd: row.rdd.id, reads: columnsOf(row.rdd).map((i) => [i]) }];
  if (inputs.length === 0) return above && element("hr", {});

  const lines = inputs
    .filter((input) => gives(above, input))
    .flatMap((input) =>
      columnsOf(row.rdd).flatMap((to) =>
        (input.kind === "wide" ? columnsOf(above!.rdd) : (input.reads[to] ?? [])).map((from) =>
          shape("line", {
            class: input.kind,
            x1: `${middle(above!.rdd, from)}%`,
            y1: 0,
            x2: `${middle(row.rdd, to)}%`,
            y2: "100%",
          }),
        ),
      ),
    );
  const others = inputs
    .filter((input) => !gives(above, input))
    .map(({ kind, rdd }) => `${kind === "wide" ? "the shuffle of " : ""}${rdds.get(rdd)?.label ?? "RDD"} #${rdd}`);
  return element(
    "div",
    { class: inputs.some(({ kind }) => kind === "wide") ? "links wide" : "links" },
    shape("svg", { "aria-hidden": "true" }, ...lines),
    others.length > 0 &&
      element("p", {}, `↳ ${lines.length > 0 ? "also " : ""}reads ${others.join(" and ")}, further up`),
  );
}
