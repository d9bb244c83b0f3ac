/** What lies under the lineage: the action's result, and the executors. */
import { parsePlace, type Place } from "../../protocol.js";
import { type Child, element, plural } from "../dom.js";
import { drawChips } from "./chips.js";
import type { View } from "./view.js";

export function drawResult(view: View): Child[] {
  const { results, activity, action } = view.scene;
  if (results.size === 0) return [];
  const partitionOf = (place: Place): number => parsePlace(place).partition;
  const delivered = [...results].sort((a, b) => partitionOf(a) - partitionOf(b)).map((place) => activity.get(place)!);
  const chips = delivered.flatMap(({ records }) => records.filter(({ isDropped }) => !isDropped));
  const total = delivered.reduce((sum, each) => sum + (each.total ?? 0), 0);
  return [
    element("b", { title: `What the tasks of ${action?.name} have sent to the driver` }, "To the driver"),
    ...drawChips(view, chips, { most: 16, total, isResult: true }),
    element("span", { class: "more hint" }, chips.length > 0 ? "Choose one to see what made it." : "no records"),
  ];
}

export function drawExecutors({ scene, command }: View, repeatable: string | undefined): Child[] {
  const { executors, places } = scene.stored;
  const cards = executors.slice(0, 8).map((executor) => {
    const cached = Object.values(places).filter((holder) => holder === executor).length;
    const isBusy = scene.executor === executor;
    return element(
      "span",
      { class: `executor${isBusy ? " running" : ""}` },
      element("b", {}, `Executor ${executor}`),
      isBusy ? "▸ running" : cached > 0 ? `${cached} cached` : "idle",
      command &&
        element(
          "button",
          {
            class: "destroy",
            "aria-label": `Destroy executor ${executor}`,
            "data-key": executor,
            click: () => command({ kind: "kill", executor }),
          },
          "Destroy",
        ),
    );
  });
  return [
    ...cards,
    executors.length > 8 && element("span", { class: "more" }, plural(executors.length - 8, "more executor")),
    command &&
      element(
        "button",
        {
          id: "repeat",
          class: scene.lost.size > 0 ? "primary" : "",
          "data-key": "repeat",
          click: () => command({ kind: "repeat" }),
        },
        `Run ${repeatable} again`,
      ),
  ];
}
