/** Finds out how the driver's copy of a package differs from a freshly loaded one. */
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { ClosureError } from "../../../base/errors/lineal-error.js";
import type { PackageModule } from "../graph.js";
import { indexLoadedModules } from "../modules/exports-index.js";
import { importModule } from "../modules/loading.js";
import type { Wire } from "../shipped.js";
import { Comparison } from "./comparison.js";
import { packPatch } from "./patch.js";
import type { Patch } from "./settings.js";
import type { Survey } from "./survey.js";

// Taken from the module, so that a test's fake timers do not stop the clock.
const { setTimeout, clearTimeout } = process.getBuiltinModule("timers");
const LONGEST_LOAD_MS = 120_000;

interface Baseline {
  readonly modules: readonly PackageModule[];
  readonly survey: Promise<Survey>;
  latest?: Comparison;
  steadying?: Promise<void>;
  /** The survey ignores what differs between any two loads. */
  isSteady?: boolean;
}

/** By package and setup. A survey is made once, and again only for modules that it did not cover. */
const baselines = new Map<string, Baseline>();

/**
 * The patch that gives an executor's copy of a package the driver's state, or undefined if it needs none.
 *
 * @param modules - The modules of one package that some functions use.
 * @param setups - What an executor has run before it uses them.
 * @throws if the difference cannot be found or cannot travel.
 */
export async function packagePatch(
  subject: string,
  modules: readonly PackageModule[],
  setups: readonly Wire[],
): Promise<Patch | undefined> {
  const baseline = baselineFor(modules, setups);
  const survey = await baseline.survey;
  const compare = (): Comparison => {
    indexLoadedModules();
    return (baseline.latest = new Comparison(survey));
  };
  let comparison = baseline.latest?.witness.isUnchanged ? baseline.latest : compare();
  if (comparison.mayBeChance && !baseline.isSteady) {
    await (baseline.steadying ??= surveyAfresh(baseline.modules, setups).then((again) => ignoreChance(survey, again)));
    baseline.isSteady = true;
    comparison = compare();
  }
  const [secret] = comparison.secrets;
  if (secret)
    throw new ClosureError("UNSHIPPABLE_VALUE", `only the package itself can set its private field ${secret}.`);
  const { changes } = comparison;
  return changes.length > 0
    ? packPatch(subject, changes, (value) => comparison.referenceTo(value), baseline.modules)
    : undefined;
}

function baselineFor(wanted: readonly PackageModule[], setups: readonly Wire[]): Baseline {
  const key = [wanted[0]!.root, ...setups.map(({ id }) => id)].join();
  const known = baselines.get(key);
  const added = wanted.filter(({ file }) => !known?.modules.some((module) => module.file === file));
  if (known && added.length === 0) return known;
  const modules = [...(known?.modules ?? []), ...added];
  const survey = surveyAfresh(modules, setups).then(async (made) => {
    // The driver has loaded these. This only gets hold of them.
    for (const { route } of made.places)
      if ("module" in route && route.module.kind === "package" && route.module.esm) await importModule(route.module);
    return made;
  });
  baselines.set(key, { modules, survey });
  return baselines.get(key)!;
}

async function surveyAfresh(modules: readonly PackageModule[], setups: readonly Wire[]): Promise<Survey> {
  const options = { workerData: { modules, setups }, execArgv: [], stdout: true, stderr: true };
  const worker = new Worker(join(__dirname, "survey-main.js"), options);
  const timer = setTimeout(() => void worker.terminate(), LONGEST_LOAD_MS);
  try {
    return await new Promise<Survey>((resolve, reject) => {
      const fail = (why: unknown): void =>
        reject(new ClosureError("MISSING_PACKAGE", `no fresh copy could be loaded to compare with (${String(why)}).`));
      worker
        .on("message", resolve)
        .on("error", fail)
        .on("exit", () => fail("its thread ended"));
    });
  } finally {
    clearTimeout(timer);
    void worker.terminate();
  }
}

/** What differs between two fresh copies is a seed, a clock or a process's own id. Each executor needs its own. */
function ignoreChance(survey: Survey, again: Survey): void {
  const describe = ({ places }: Survey, part: unknown): unknown =>
    typeof part === "object" && part !== null ? places[(part as { at: number }).at]!.likeness : part;
  survey.places.forEach((place, at) => {
    const other = again.places[at];
    if (other?.likeness !== place.likeness) return;
    for (const [label, part] of place.parts ?? [])
      if (!Object.is(describe(survey, part), describe(again, other.parts?.get(label))))
        (place.ignored ??= new Set()).add(label);
  });
}
