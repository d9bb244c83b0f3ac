import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { LINEAL_ROOT } from "../closure/modules/packages.js";

const OWN_CODE = LINEAL_ROOT + sep;
/** The one file of ours that stands for a user's program. */
const SAMPLE_JOB = `${OWN_CODE}tools${sep}cli${sep}sample-job.js`;
/** An operator is called from a few frames away. A query's RDDs are made deep in its planner. */
const DEPTHS = [16, 256];
const MAX_REMEMBERED = 10_000;
const remembered = new Map<string, string | undefined>();

/** Lineal's frames, Node's, and those of `pipe` and `flow` say nothing about where the user wrote an operator. */
const isForeign = (file: string): boolean =>
  (!file.includes(OWN_CODE) || file === SAMPLE_JOB) &&
  !file.startsWith("node:") &&
  !/[\\/]node_modules[\\/]fp-ts[\\/]/.test(file);

/** The `file:line:column` of the user's code that is calling Lineal now, if it is on the stack. */
export function callSite(): string | undefined {
  for (const depth of DEPTHS) {
    const frames = stackAs((_, sites) => sites, depth) as NodeJS.CallSite[];
    const at = frames.findIndex((site) => isForeign(site.getScriptNameOrSourceURL() ?? "node:"));
    if (at >= 0) return formatted(frames[at]!, at + 2); // Its own frame puts the user's one deeper.
    if (frames.length < depth) break;
  }
  return undefined;
}

/** Raw frames are cheap. Formatted ones honour source maps but are slow, so each place is formatted once. */
function formatted(frame: NodeJS.CallSite, depth: number): string | undefined {
  const place = `${frame.getScriptNameOrSourceURL()}:${frame.getLineNumber()}:${frame.getColumnNumber()}`;
  if (!remembered.has(place)) {
    if (remembered.size === MAX_REMEMBERED) remembered.clear();
    remembered.set(place, firstForeignPlace(String(stackAs(Error.prepareStackTrace, depth))));
  }
  return remembered.get(place);
}

function stackAs(format: typeof Error.prepareStackTrace, depth: number): unknown {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: format, stackTraceLimit: depth });
  try {
    return new Error().stack;
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}

function firstForeignPlace(stack: string): string | undefined {
  for (const line of stack.split("\n")) {
    const [, file, position] = /^\s+at (?:async )?(?:.*? \()?(.+?)(:\d+:\d+)\)?$/.exec(line) ?? [];
    if (file && isForeign(file)) return (file.startsWith("file:") ? fileURLToPath(file) : file) + position;
  }
  return undefined;
}
