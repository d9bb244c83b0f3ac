/** Records, as small buttons. Every state has a shape or a mark of its own, as well as a colour. */
import type { RecordId } from "../../protocol.js";
import { type Child, element } from "../dom.js";
import type { View } from "./view.js";

export interface Chip {
  readonly id: RecordId;
  readonly isDropped?: boolean;
}

/** Where not all records were followed, `total` says how many there are, or `isPartial` that nobody knows. */
export function drawChips(
  view: View,
  chips: readonly Chip[],
  { most = 10, total = 0, isPartial = false, isResult = false } = {},
): Child[] {
  const { scene, ancestry } = view;
  const { made = [], used = [] } = scene.focus;
  const matters = ({ id }: Chip): boolean =>
    ancestry ? ancestry.records.has(id) : made.includes(id) || used.includes(id);
  const chosen = new Set([...new Set([...chips.filter(matters), ...chips])].slice(0, most));
  const kept = (some: Iterable<Chip>): number => [...some].filter(({ isDropped }) => !isDropped).length;
  const more = Math.max(total, kept(chips)) - kept(chosen);

  const draw = ({ id, isDropped }: Chip): HTMLElement => {
    const text = scene.records.get(id)?.text ?? "…";
    if (isDropped)
      return element("del", { class: `chip${!ancestry && used.includes(id) ? " used" : ""}`, title: "Dropped" }, text);
    const tone = ancestry
      ? ancestry.records.has(id)
        ? "traced"
        : "aside"
      : made.includes(id)
        ? "made"
        : used.includes(id)
          ? "used"
          : "";
    return element(
      "button",
      {
        class: `chip ${tone}`,
        title: text,
        tabindex: isResult ? 0 : -1,
        "aria-pressed": String(ancestry?.chosen === id),
        "data-key": id,
        click: () => view.choose(id),
      },
      text,
    );
  };
  return [
    ...chips.filter((chip) => chosen.has(chip)).map(draw),
    more > 0 && element("span", { class: "more" }, isPartial ? "…" : `+${more.toLocaleString("en")} more`),
  ];
}
