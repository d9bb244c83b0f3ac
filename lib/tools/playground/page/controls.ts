/** The playback buttons, and the keys that do the same. */
import { byId, inputById } from "./dom.js";
import type { Player } from "./player.js";

export function wirePlayback(player: Player): void {
  const moves = {
    "previous-stop": () => player.previousStop(),
    back: () => player.seek(player.position - 1),
    play: () => player.togglePlaying(),
    forward: () => player.seek(player.position + 1),
    "next-stop": () => player.nextStop(),
  };
  for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
  const [position, speed] = [inputById("position"), inputById("speed")];
  position.addEventListener("input", () => player.seek(position.valueAsNumber));
  speed.addEventListener("change", () => (player.pace = Number(speed.value)));

  const keys = new Map<string, () => void>([
    ["ArrowLeft", moves.back],
    ["ArrowRight", moves.forward],
    ["Shift+ArrowLeft", moves["previous-stop"]],
    ["Shift+ArrowRight", moves["next-stop"]],
    ["Home", () => player.seek(0)],
    ["End", () => player.seek(Infinity)],
    ["p", moves.play],
    ["Shift+P", moves.play],
  ]);
  addEventListener("keydown", (event) => {
    const target = event.target as HTMLElement;
    if (event.ctrlKey || event.metaKey || event.altKey || target.closest("input, select, dialog, .cm-editor")) return;
    const move = keys.get(`${event.shiftKey ? "Shift+" : ""}${event.key}`) ?? moveAmongRecords(target, event.key);
    if (!move) return;
    event.preventDefault();
    move();
  });
}

/** Tab stops only at the records of the result. The others would be too many. */
function moveAmongRecords(target: HTMLElement, key: string): (() => void) | undefined {
  if (!target.matches("button.chip") || (key !== "ArrowUp" && key !== "ArrowDown")) return undefined;
  const chips = [...document.querySelectorAll<HTMLElement>("button.chip")];
  return () => chips[chips.indexOf(target) + (key === "ArrowUp" ? -1 : 1)]?.focus();
}
