/** The driver's side: gathering its settings for the tasks of each job. */
import { ClosureError } from "../../../base/errors/lineal-error.js";
import type { Warning } from "../../../base/errors/warnings.js";
import { onDemand } from "../../../base/on-demand.js";
import { modulesOfRecords } from "../classes.js";
import { graphOf, type PackageModule } from "../graph.js";
import { THREAD } from "../identity.js";
import type { Wire } from "../shipped.js";
import { holdsUserCode } from "../user-code.js";
import type { BuiltInChange } from "./built-ins.js";
import { type DriverSettings, type Patch, settingsLost, type State } from "./settings.js";
import type { Setup } from "./setup.js";

const builtIns = onDemand<typeof import("./built-ins.js")>(module, "./built-ins.js");
const packages = onDemand<typeof import("./package-state.js")>(module, "./package-state.js");
const setUps = onDemand<typeof import("./setup.js")>(module, "./setup.js");
const patches = onDemand<typeof import("./patch.js")>(module, "./patch.js");

/** Gives the settings for a task that runs some wires. It waits only for a setup, or for a look at a package. */
export type JobSettings = (wires: readonly Wire[]) => DriverSettings | Promise<DriverSettings>;

/** Where a session's executors are: on the driver's thread, on its machine, or elsewhere. */
export type Distance = "thread" | "machine" | "cluster";

/** In a refusal: its opening, the part of its path that leads through a patch, and its advice about captured values. */
const BESIDE_THE_POINT = /^Cannot send .*?: |(?<=")\[\d+\]\.descriptor\.\w+ → |(?<=\.) [A-Z].*/g;

/** One session's view of the driver. */
export class SettingsSource {
  readonly #setups = new Map<() => unknown, Setup>();
  readonly #initialEnv = { ...process.env };
  /** Stays in the list once it has changed, since an executor may have taken a value that has been put back since. */
  readonly #changedEnv = new Set<string>();
  readonly #lost = new Set<string>();

  constructor(
    private readonly distance: Distance,
    private readonly warn: (warnings: readonly Warning[]) => void,
  ) {}

  /** Each part of the driver is looked at once for a job, when the first task needs it. */
  forJob(): JobSettings {
    const states = new Map<string, Promise<State>>();
    let ofProcess: Omit<DriverSettings, "states"> | undefined;
    let ofBuiltIns: State | undefined;

    const stateOf = (modules: readonly PackageModule[]): Promise<State> => {
      const key = modules.map(({ root, file }) => `${root}/${file}`).join();
      if (!states.has(key)) states.set(key, this.#packageState(modules));
      return states.get(key)!;
    };
    const gather: JobSettings = (wires) => {
      const graphs = wires.map(graphOf);
      this.warn(graphs.flatMap(({ warnings }) => warnings ?? []));
      const common = (ofProcess ??= this.#processSettings());
      if (this.distance === "thread") return { ...common, states: [] };
      const runsUserCode = wires.some(holdsUserCode);
      const first = runsUserCode ? [(ofBuiltIns ??= this.#builtInState())] : [];
      const used = byPackage([
        ...graphs.flatMap(({ modules }) => modules),
        ...(runsUserCode ? modulesOfRecords() : []),
      ]);
      if (used.length === 0) return { ...common, states: first };
      return Promise.all(used.map(stateOf)).then((rest) => ({ ...common, states: [...first, ...rest] }));
    };
    return (wires) => this.#pending()?.then(() => gather(wires)) ?? gather(wires);
  }

  /** Runs a function on the driver now, and in each executor before its next task. Giving it again does nothing. */
  setUp(f: () => unknown): void {
    if (!this.#setups.has(f)) this.#setups.set(f, new (setUps().Setup)(f, this.#pending()));
  }

  private get setups(): Setup[] {
    return [...this.#setups.values()];
  }

  #pending(): Promise<unknown> | undefined {
    const pending = this.setups.flatMap((setup) => setup.pending ?? []);
    return pending.length > 0 ? Promise.all(pending) : undefined;
  }

  close(): void {
    for (const setup of this.setups) setup.close();
  }

  #processSettings(): Omit<DriverSettings, "states"> {
    const isLocal = this.distance !== "cluster";
    const env = this.distance === "machine" ? { ...process.env } : this.#initialEnv;
    for (const name of Object.keys({ ...env, ...this.#initialEnv }))
      if (env[name] !== this.#initialEnv[name]) this.#changedEnv.add(name);
    return {
      thread: THREAD,
      pid: isLocal ? process.pid : undefined,
      timeZone: process.env["TZ"] ?? (isLocal ? undefined : new Intl.DateTimeFormat().resolvedOptions().timeZone),
      argv: [...process.argv],
      env: Object.fromEntries([...this.#changedEnv].map((name) => [name, env[name]])),
      setups: this.setups.map(({ wire }) => wire),
    };
  }

  /** Changes to built-ins seldom depend on each other, so one that cannot travel does not hold back the rest. */
  #builtInState(): State {
    const { builtInChanges, builtInReference, nameOf } = builtIns();
    const subject = "JavaScript's built-ins";
    const changes = builtInChanges().filter((change) => !this.setups.some((setup) => setup.made(change)));
    const attempt = (some: readonly BuiltInChange[]): Patch | ClosureError | undefined => {
      try {
        if (some.length === 0) return undefined;
        return patches().packPatch(some.map(nameOf).join(), some, (value) => builtInReference(value, changes));
      } catch (error) {
        if (error instanceof ClosureError) return error;
        throw error;
      }
    };
    const travels = (change: BuiltInChange): boolean => {
      const outcome = attempt([change]);
      if (outcome instanceof ClosureError) this.#lose(nameOf(change), outcome);
      return !(outcome instanceof ClosureError);
    };
    const all = attempt(changes);
    const patch = all instanceof ClosureError ? attempt(changes.filter(travels)) : all;
    if (patch instanceof ClosureError) throw patch;
    return { key: "built-ins", subject, patch };
  }

  async #packageState(modules: readonly PackageModule[]): Promise<State> {
    const { root: key, name } = modules[0]!;
    const subject = `the package "${name}"`;
    const setups = this.setups.map(({ wire }) => wire).filter((wire) => graphOf(wire).modules.length > 0);
    try {
      return { key, subject, patch: await packages().packagePatch(subject, modules, setups) };
    } catch (error) {
      this.#lose(subject, error);
      return { key, subject };
    }
  }

  #lose(subject: string, cause: unknown): void {
    const reason = cause instanceof Error ? cause.message : String(cause);
    if (!this.#lost.has(subject)) this.warn([settingsLost(subject, reason.replace(BESIDE_THE_POINT, ""))]);
    this.#lost.add(subject);
  }
}

function byPackage(modules: readonly PackageModule[]): PackageModule[][] {
  const roots = new Map<string, Map<string, PackageModule>>();
  for (const module of modules)
    if (module.file !== undefined)
      roots.set(module.root, (roots.get(module.root) ?? new Map()).set(module.file, module));
  return [...roots.values()].map((files) => [...files.values()]);
}
