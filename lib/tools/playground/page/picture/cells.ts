/** One partition, or one map task's shuffle output. */
import type { Place, RecordId } from "../../protocol.js";
import { type Child, element, plural } from "../dom.js";
import type { Scene } from "../scene.js";
import { type Chip, drawChips } from "./chips.js";
import type { View } from "./view.js";

const WORDS = {
  idle: "not run",
  running: "▸ running",
  computed: "✓ computed",
  failed: "✕ failed",
  cacheHit: "★ cache hit",
  cached: "■ cached",
  kept: "■ kept",
  lost: "✕ lost",
};

function stateOf(scene: Scene, place: Place): keyof typeof WORDS {
  const state = scene.activity.get(place)?.state;
  if (state === "running" || state === "failed") return state;
  if (scene.lost.has(place)) return "lost";
  if (state) return state;
  const holder = scene.stored.places[place];
  return holder === undefined ? "idle" : holder === null ? "kept" : "cached";
}

export function drawCell(view: View, place: Place, name: string, partition: number): HTMLElement {
  const { scene, ancestry, command } = view;
  const [activity, holder, state] = [scene.activity.get(place), scene.stored.places[place], stateOf(scene, place)];
  const known = [...(scene.recordsAt.get(place) ?? [])].map((id) => ({ id }));
  // A partition that this action did not touch still shows what it once gave to the chosen record.
  const earlier = holder !== undefined ? known : known.filter(({ id }) => ancestry?.records.has(id));
  const chips: readonly Chip[] = state === "lost" || !activity ? earlier : activity.records;
  const total = state === "lost" ? 0 : (activity?.total ?? 0);
  const isLarge = Math.max(total, chips.length) > 20;
  const isEmpty = (state === "computed" || state === "cacheHit") && activity?.total === 0 && chips.length === 0;

  return element(
    "div",
    {
      class: `cell ${state}${holder === undefined ? "" : " stored"}${scene.focus.place === place ? " focus" : ""}`,
      role: "group",
      "aria-label": name,
      "data-place": place,
    },
    element(
      "div",
      { class: "cell-head" },
      element("b", {}, element("span", { class: "roomy" }, "partition "), String(partition)),
      element("span", { class: "state" }, WORDS[state]),
      typeof holder === "string" &&
        element("span", {}, `${state === "computed" ? "■ cached " : ""}on executor ${holder}`),
      holder !== undefined &&
        command &&
        element(
          "button",
          {
            class: "destroy",
            "aria-label": `Destroy ${name}`,
            "data-key": place,
            click: () => command({ kind: "destroy", place }),
          },
          "Destroy",
        ),
    ),
    ...(place.startsWith("shuffle")
      ? drawBuckets(view, chips, total)
      : [element("div", { class: "chips" }, ...drawChips(view, chips, { most: isLarge ? 3 : 12, total }))]),
    activity && activity.held.size > 0 && drawHeld(scene, activity.held),
    isEmpty && element("span", { class: "more" }, "empty"),
  );
}

function drawBuckets(view: View, chips: readonly Chip[], total: number): Child[] {
  const bucketOf = ({ id }: Chip): number => view.scene.records.get(id)?.bucket ?? 0;
  const buckets = [...new Set(chips.map(bucketOf))].sort((a, b) => a - b);
  return [
    ...buckets.slice(0, 8).map((bucket) =>
      element(
        "div",
        { class: "chips bucket" },
        element("span", { class: "tag" }, `bucket ${bucket}`),
        ...drawChips(
          view,
          chips.filter((chip) => bucketOf(chip) === bucket),
          { most: Math.max(total, chips.length) > 20 ? 1 : 8, isPartial: total > chips.length },
        ),
      ),
    ),
    (total > chips.length || buckets.length > 8) &&
      element("span", { class: "more" }, `${plural(Math.max(total, chips.length), "record")} in all`),
  ];
}

const drawHeld = (scene: Scene, held: ReadonlyMap<string, readonly RecordId[]>): HTMLElement =>
  element(
    "div",
    { class: "chips held" },
    element("span", { class: "tag" }, "in memory"),
    ...[...held]
      .slice(-10)
      .map(([key, records]) =>
        element(
          "span",
          { class: `chip${scene.focus.used?.includes(records.at(-1)!) ? " made" : ""}` },
          `${key}: ${plural(records.length, "record")}`,
        ),
      ),
  );
