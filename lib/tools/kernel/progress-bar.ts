/** A bar for each running stage, below the cell that started it. It goes when the cell ends. */
import { randomUUID } from "node:crypto";
import { h, render } from "../../core/pictures/markup.js";
import type { Session } from "../../session/session.js";
import type { Output } from "./output.js";

/** A cell that is over sooner than this shows nothing. */
const QUIET_MS = 300;

export async function withProgressBar<R>(
  sessions: Iterable<Session>,
  output: Output,
  work: () => Promise<R>,
): Promise<R> {
  const transient = { display_id: randomUUID() };
  let shown: string | undefined;
  const show = (text: string, html: string): void => {
    const data = { "text/plain": text, "text/html": html };
    if (text !== (shown ?? ""))
      output.publish(shown === undefined ? "display_data" : "update_display_data", { data, metadata: {}, transient });
    if (text !== "" || shown !== undefined) shown = text;
  };
  const timer = setInterval(() => {
    const stages = [...sessions].flatMap(({ progress }) => progress.running);
    const bars = stages.map(({ title, done, total }) =>
      h("div", h("progress", { value: done, max: total, "aria-label": title }), ` ${title}: ${done} of ${total} tasks`),
    );
    show(stages.map(({ title, done, total }) => `${title} ${done}/${total}`).join("\n"), render(bars));
  }, QUIET_MS);
  try {
    return await work();
  } finally {
    clearInterval(timer);
    show("", "");
  }
}
