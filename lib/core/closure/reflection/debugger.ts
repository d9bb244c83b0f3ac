/**
 * The few questions that only V8's debugger answers. Starting it takes some tens of milliseconds, so it starts at the
 * first of them. It then stays on, ignoring pauses: stopping it would discard a test runner's coverage counts.
 */
import type { Debugger, InspectorNotification } from "node:inspector";
import { inspectFunction, inspector } from "./inspector.js";
import { type Callable, isClassSyntax } from "./values.js";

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

/** The URL or path of every script, by id. */
export const loadedScripts = (): ReadonlyMap<string, string> => start();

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
 * function's `this`, which V8 leaves out of its scopes. Gives undefined if the expression cannot be evaluated.
 */
export function evaluateInside(fn: Callable, expression: string): { value: unknown } | undefined {
  const link = inspector();
  const probe: { outcome?: { value: unknown } } = {};
  pauseInside(fn, ({ callFrameId }) =>
    link.exposing(probe, (exposed) =>
      link.post("Debugger.evaluateOnCallFrame", {
        callFrameId,
        expression: `void (${exposed}.outcome = { value: ${expression} })`,
        silent: true,
        objectGroup: "backtrace",
      }),
    ),
  );
  return probe.outcome;
}

/** Assigns to a variable around a function, in the scope at `depth` among those that `inspectFunction` lists. */
export function assignVariable(fn: Callable, depth: number, variableName: string, value: unknown): void {
  const link = inspector();
  const fromOutside = inspectFunction(fn, true).scopes.length - depth;
  pauseInside(fn, ({ callFrameId, scopeChain }) => {
    const scopeNumber = scopeChain.length - 1 - fromOutside;
    link.passing(value, (newValue) =>
      link.post("Debugger.setVariableValue", { callFrameId, scopeNumber, variableName, newValue }),
    );
  });
  if (!Object.is(inspectFunction(fn, true).scopes[depth]?.object[variableName], value))
    throw new Error(`V8 did not set the variable ${variableName}.`);
}

/**
 * Calls a function with breakpoints set, runs `act` at the first one that it hits, and terminates the call from there.
 * So none of the function's statements run.
 */
function pauseInside(fn: Callable, act: (frame: Debugger.CallFrame) => void): void {
  start();
  const link = inspector();
  const breakpoints = breakEverywhereIn(fn);
  if (breakpoints.length === 0) return;
  const enter = (): void => {
    const result: unknown = isClassSyntax(fn) ? Reflect.construct(fn, anyArguments()) : fn(...anyArguments());
    // A generator's body is entered by the first `next`.
    (result as Partial<Iterator<unknown>> | undefined)?.next?.();
  };
  const onPause = ({ params }: InspectorNotification<Debugger.PausedEventDataType>): void => {
    try {
      act(params.callFrames[0]!);
    } catch {
      // The caller sees that it had no effect.
    }
    link.post("Debugger.resume", { terminateOnResume: true });
  };
  link.session.once("Debugger.paused", onPause);
  link.post("Debugger.setSkipAllPauses", { skip: false });
  try {
    link.exposing(enter, (exposed) => link.evaluate(`${exposed}()`));
  } catch {
    // The inspector reports the termination that we asked for as an error.
  } finally {
    link.post("Debugger.setSkipAllPauses", { skip: true });
    for (const breakpointId of breakpoints) link.post("Debugger.removeBreakpoint", { breakpointId });
    link.session.off("Debugger.paused", onPause);
  }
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
