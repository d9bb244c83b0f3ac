/** The executor's side: taking on the driver's settings before a task. */
import { deserialize } from "node:v8";
import { ClosureError } from "../../../base/errors/lineal-error.js";
import { warn } from "../../../base/errors/warnings.js";
import { onDemand } from "../../../base/on-demand.js";
import type { Graph } from "../graph.js";
import { THREAD } from "../identity.js";
import { preload, revive } from "../revive.js";
import type { Wire } from "../shipped.js";
import type { Change } from "./changes.js";
import { type DriverSettings, settingsLost, type State } from "./settings.js";

const changing = onDemand<typeof import("./changes.js")>(module, "./changes.js");

const setups = new Map<string, Promise<void>>();
const states = new Map<string, State>();
/** What takes back the changes that are in force, the latest first. */
const undoing: Change[] = [];
let timeZone = process.env["TZ"];

export async function adopt(settings: DriverSettings): Promise<void> {
  if (settings.thread === THREAD) return;
  adoptProcess(settings);
  for (const setup of settings.setups) await runSetup(setup);
  if (settings.states.every(({ key, patch }) => states.get(key)?.patch?.id === patch?.id)) return;

  // Two packages may share a third, so the newest word on each comes last.
  for (const state of settings.states) {
    states.delete(state.key);
    states.set(state.key, state);
  }
  await patchAfresh();
}

function adoptProcess(settings: DriverSettings): void {
  process.argv.splice(0, Infinity, ...settings.argv);
  // A thread shares the driver's variables, and must not put back a value that has changed again since.
  const isShared = settings.pid === process.pid;
  if (!isShared) for (const [name, value] of Object.entries(settings.env)) setVariable(name, value);
  const zone = isShared ? process.env["TZ"] : settings.timeZone;
  // Each thread remembers its time zone until that thread itself sets the variable.
  if (zone !== timeZone) setVariable("TZ", (timeZone = zone));
}

function setVariable(name: string, value: string | undefined): void {
  if (value === undefined) Reflect.deleteProperty(process.env, name);
  else process.env[name] = value;
}

/** Runs a function that was given to `setup`, unless this thread has. If it failed, it fails again in the same way. */
export function runSetup(wire: Wire): Promise<void> {
  const run = async (): Promise<void> => {
    try {
      await preload(wire);
      await revive<() => unknown>(wire, () => undefined)();
    } catch (cause) {
      const message = `The function given to setup failed in an executor: ${String(cause)}`;
      throw new ClosureError("SETUP_FAILED", message, { cause });
    }
  };
  if (!setups.has(wire.id)) setups.set(wire.id, run());
  return setups.get(wire.id)!;
}

/** A patch refers to things as a fresh copy has them. So all earlier changes are taken back, and all are revived first. */
async function patchAfresh(): Promise<void> {
  const { apply } = changing();
  for (const change of undoing.splice(0)) apply(change);
  const lose = (subject: string, cause: unknown): void =>
    warn(settingsLost(subject, `an executor failed to repeat them (${String(cause)}).`));

  const revived: [subject: string, changes: Change[]][] = [];
  for (const { subject, patch } of states.values()) {
    if (!patch) continue;
    try {
      const graph = { ...(deserialize(patch.bytes) as Graph), id: patch.id };
      await preload(graph);
      revived.push([subject, revive<Change[]>(graph, () => undefined)]);
    } catch (cause) {
      lose(subject, cause);
    }
  }
  for (const [subject, changes] of revived) {
    const before = undoing.length;
    try {
      for (const change of changes) undoing.unshift(apply(change));
    } catch (cause) {
      for (const change of undoing.splice(0, undoing.length - before)) apply(change);
      lose(subject, cause);
    }
  }
}
