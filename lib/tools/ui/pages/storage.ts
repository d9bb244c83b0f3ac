import { type Content, h, type Markup } from "../../../core/pictures/markup.js";
import { grouped, plural } from "../../../core/pictures/wording.js";
import type { CachedPartition } from "../../../session/status.js";
import { sends } from "../commands.js";
import { badge, emptyState, figures, heading, link, panel, site } from "../parts/blocks.js";
import { paged } from "../parts/table.js";
import { bytes, total } from "../parts/units.js";
import type { Run, Visit } from "../run.js";

/** How many partitions the list shows of each RDD, and how many RDDs or partitions make a page. */
const LISTED = 48;
const PAGE = { rdds: 20, partitions: 500 };

const sizeOf = (blocks: readonly CachedPartition[], where?: string): string =>
  bytes(total(blocks, (block) => (where === undefined || block.where === where ? block.bytes : 0)));

function tile({ classroom }: Run, partition: number, block: CachedPartition | undefined): Markup {
  if (!block) return h("div.tile.absent", h("b", partition), h("span", "not cached"));
  const content = [
    h("b", partition),
    h("span", plural(block.records, "record")),
    h("span", `${bytes(block.bytes)} ${block.where === "disk" ? "on disk" : "in memory"}`),
    h("span", `executor ${block.executor}`),
  ];
  if (!classroom) return h("div.tile", content);
  const command = sends({ do: "destroy", kind: "rdd", id: block.rdd, partition });
  return h("button.tile", { ...command, title: `Destroy partition ${partition}` }, content);
}

function rddPanel(visit: Visit, id: number, blocks: readonly CachedPartition[], isAlone: boolean): Markup {
  const rdd = visit.run.history.persisted.get(id);
  const count = rdd?.partitions ?? blocks.at(-1)!.partition + 1;
  const byPartition = new Map(blocks.map((block) => [block.partition, block]));
  const all = [...Array(count).keys()];
  const [shown, footer] = isAlone
    ? paged(visit, `/storage/${id}`, all, PAGE.partitions)
    : [
        all.slice(0, LISTED),
        count > LISTED && h("p.pager", link(`/storage/${id}`, `All ${grouped(count)} partitions`)),
      ];
  const summary = `${grouped(blocks.length)} of ${plural(count, "partition")} cached, ${sizeOf(blocks)}`;
  return panel(
    [
      `${rdd?.name ?? "RDD"} #${id}`,
      rdd?.storageLevel && badge(rdd.storageLevel),
      site(rdd?.callSite),
      h("span.muted", summary),
    ],
    h(
      "div.tiles",
      shown.map((partition) => tile(visit.run, partition, byPartition.get(partition))),
    ),
    footer,
  );
}

export function storagePage(visit: Visit, only?: number): Content {
  const blocks = visit.run.history.status.storage().filter(({ rdd }) => only === undefined || rdd === only);
  const byRdd = new Map<number, CachedPartition[]>();
  for (const block of blocks) if (!byRdd.get(block.rdd)?.push(block)) byRdd.set(block.rdd, [block]);
  if (blocks.length === 0) {
    const advice = [h("code", "cache()"), " only marks an RDD. Its partitions are kept when an action computes them."];
    return [heading("Storage"), emptyState("Nothing is cached", advice)];
  }
  const [shown, pager] = paged(visit, "/storage", [...byRdd].reverse(), PAGE.rdds);
  return [
    heading("Storage", visit.run.classroom && h("span.muted", "Click a partition to destroy it.")),
    figures({
      Partitions: grouped(blocks.length),
      "In memory": sizeOf(blocks, "memory"),
      "On disk": sizeOf(blocks, "disk"),
    }),
    shown.map(([id, own]) => rddPanel(visit, id, own, only !== undefined)),
    pager,
  ];
}
