/**
 * The few questions that only V8's debugger answers. Starting it takes some tens of milliseconds, so it starts at the
 * first of them. It then stays on, ignoring pauses: stopping it would discard a test runner's coverage counts.
 */
import type { Debugger, InspectorNotification } from "node:inspector";
import { inspectFunction, inspector } from "./inspector.js";
import type { Callable } from "./values.js";

let scriptUrls: Map<string, string> | undefined;

function start(): Map<string, string> {
  if (scriptUrls) return scriptUrls;
  const urls = new Map<string, string>();
  inspector().session.on("Debugger.scriptParsed", ({ params: { scriptId, url } }) => {
    if (url !== "" && !url.startsWith("lineal-")) urls.set(scriptId, url);
  });
  inspector().post("Debugger.enable", { maxScriptsCacheSize: 0 });
  inspector().post("Debugger.setSkipAllPauses", { skip: true });
  return (scriptUrls = urls);
}

/** The URL or path of a script, unless it came from `eval`. */
export const scriptUrl = (scriptId: string): string | undefined => start().get(scriptId);

export function scriptSource(scriptId: string): string {
  start();
  return inspector().post<Debugger.GetScriptSourceReturnType>("Debugger.getScriptSource", { scriptId }).scriptSource;
}

/** Satisfies any parameter pattern, so that no default value is computed on the way to a function's body. */
const anything: object = new Proxy(
  {},
  { get: (_, key) => (key === Symbol.iterator ? () => anyArguments().values() : anything) },
);
const anyArguments = (): object[] => new Array<object>(64).fill(anything);

/**
 * Evaluates an expression as if it were the first thing in the body of `fn`. This is the only way to learn an arrow
 * function's `this`, which V8 leaves out of its scopes.
 *
 * The function is called with breakpoints set, and that call is terminated from the first one that it hits, so none of
 * its statements run. Gives undefined if the expression throws.
 */
export function evaluateInside(fn: Callable, expression: string): { value: unknown } | undefined {
  start();
  const link = inspector();
  const probe: { enter(): void; outcome?: { value: unknown } } = {
    // A generator's body is entered by the first `next`.
    enter: () => void (fn(...anyArguments()) as Partial<Iterator<unknown>> | undefined)?.next?.(),
  };
  return link.exposing(probe, (exposed) => {
    const onPause = ({ params }: InspectorNotification<Debugger.PausedEventDataType>): void => {
      link.post("Debugger.evaluateOnCallFrame", {
        callFrameId: params.callFrames[0]!.callFrameId,
        expression: `void (${exposed}.outcome = { value: ${expression} })`,
        silent: true,
        objectGroup: "backtrace",
      });
      link.post("Debugger.resume", { terminateOnResume: true });
    };
    const breakpoints = breakEverywhereIn(fn);
    link.session.once("Debugger.paused", onPause);
    link.post("Debugger.setSkipAllPauses", { skip: false });
    try {
      link.evaluate(`${exposed}.enter()`);
    } catch {
      // The inspector reports the termination that we asked for as an error.
    } finally {
      link.post("Debugger.setSkipAllPauses", { skip: true });
      for (const breakpointId of breakpoints) link.post("Debugger.removeBreakpoint", { breakpointId });
      link.session.off("Debugger.paused", onPause);
    }
    return probe.outcome;
  });
}

/** One breakpoint on entry would not do: V8 puts it at the first place in the text, which may be an unused default. */
function breakEverywhereIn(fn: Callable): string[] {
  const link = inspector();
  const range = { start: inspectFunction(fn, false).location, restrictToFunction: true };
  const { locations } = link.post<Debugger.GetPossibleBreakpointsReturnType>("Debugger.getPossibleBreakpoints", range);
  const distinct = new Map(locations.map((place) => [`${place.lineNumber}:${place.columnNumber}`, place]));
  return [...distinct.values()].map(
    (location) => link.post<Debugger.SetBreakpointReturnType>("Debugger.setBreakpoint", { location }).breakpointId,
  );
}
