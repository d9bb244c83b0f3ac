/** Tasks over time, in a lane for each executor. */
import { h, type Markup } from "../../../core/pictures/markup.js";
import { plural } from "../../../core/pictures/wording.js";
import type { JobStatus, TaskStatus } from "../../../session/status.js";
import { duration, greatest, percent } from "./units.js";

/** Tasks too short to tell apart share a bar, so a lane has about this many at most, however large the stage. */
const BARS = 300;
const MAX_KINDS = 12;

interface Kind {
  readonly name: string;
  readonly style: string;
}

export const kindNamed = (name: string): Kind => ({ name, style: name });

interface Bar {
  readonly first: TaskStatus;
  readonly style: string;
  end: number;
  count: number;
}

function barsOf(
  tasks: readonly TaskStatus[],
  grain: number,
  now: number,
  styleOf: (task: TaskStatus) => string,
): Bar[] {
  const bars: Bar[] = [];
  const open = new Map<string, Bar>();
  for (const task of tasks) {
    const [style, end] = [styleOf(task), task.endedAt ?? now];
    const last = open.get(style);
    if (last && end - last.first.startedAt < 2 * grain) {
      last.end = end;
      last.count++;
    } else {
      bars.push({ first: task, style, end, count: 1 });
      open.set(style, bars.at(-1)!);
    }
  }
  return bars;
}

/** Round times, four to ten of them. */
function ticksOver(span: number): number[] {
  const magnitude = 10 ** Math.floor(Math.log10(span / 4));
  const step = [5, 2, 1].map((factor) => factor * magnitude).find((size) => span / size >= 4) ?? magnitude;
  return Array.from({ length: Math.ceil((0.95 * span) / step) }, (_, i) => i * step);
}

const byExecutor = (a: string, b: string): number => a.localeCompare(b, "en", { numeric: true });

/** `tasks` must not be empty. Those of a kind share a colour, and a name in the key. */
export function timeline(tasks: readonly TaskStatus[], now: number, kindOf: (task: TaskStatus) => Kind): Markup {
  const start = -greatest(tasks, (task) => -task.startedAt);
  const span = Math.max(1, greatest(tasks, (task) => task.endedAt ?? now) - start);
  const styleOf = (task: TaskStatus): string => kindOf(task).style;

  const drawBar = ({ first, style, end, count }: Bar): Markup => {
    const length = end - first.startedAt;
    const what = count > 1 ? plural(count, "task") : `Partition ${first.partition}, attempt ${first.attempt}`;
    const place = `left:${percent(first.startedAt - start, span)};width:${percent(length, span)}`;
    const title = `${what}: ${first.state}, ${duration(length)}`;
    return h("span.bar", { class: style, style: place, title }, count === 1 && length > span / 40 && first.partition);
  };
  const executors = [...new Set(tasks.map(({ executor }) => executor))].sort(byExecutor);
  const lanes = executors.map((executor) => {
    const own = tasks.filter((task) => task.executor === executor);
    return [h("span.name", `Executor ${executor}`), h("div.lane", barsOf(own, span / BARS, now, styleOf).map(drawBar))];
  });
  const ticks = ticksOver(span).map((time) => h("span", { style: `left:${percent(time, span)}` }, duration(time)));
  const kinds = [...new Map(tasks.map(kindOf).map(({ name, style }) => [name, style]))];
  const key = kinds.slice(0, MAX_KINDS).map(([name, style]) => h("span", h("i", { class: style }), name));
  return h("div.timeline", lanes, h("span"), h("div.axis", ticks), h("span"), h("div.key", key));
}

const SHADES = 3;

/** The tasks that succeeded take the colour of their stage. */
export function jobTimeline({ stages }: JobStatus, now: number): Markup {
  const kinds = new Map(
    stages
      .filter(({ tasks }) => tasks.length > 0)
      .flatMap(({ id, tasks }, i) => {
        const kind = { name: `Stage ${id}`, style: `shade-${i % SHADES}` };
        return tasks.map((task) => [task, task.state === "succeeded" ? kind : kindNamed(task.state)] as const);
      }),
  );
  return timeline(
    [...kinds.keys()].sort((a, b) => a.startedAt - b.startedAt),
    now,
    (task) => kinds.get(task)!,
  );
}
