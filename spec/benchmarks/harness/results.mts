/** results.json: the latest figure for each case and engine, from which the tables in the docs are filled in. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, totalmem, type } from "node:os";
import { type EngineName, peerVersions } from "./engines.mts";

export interface Timing {
  /** The median of the timed runs. */
  readonly seconds: number;
  /** The same for CPU time, which includes the check of the answer. */
  readonly cpuSeconds: number;
  readonly runs: number;
  /** From the start of the process to its first answer. */
  readonly coldSeconds: number;
  readonly peakMegabytes: number;
}

/** By case, then by engine. */
export type Figures = Record<string, Partial<Record<EngineName, Timing>>>;

/** What memory.mts measures. */
export interface Spilling {
  readonly budgetMegabytes: number;
  readonly inputMegabytes: number;
  readonly peakMegabytes: number;
  /** 1.25 times the executors' budgets, plus an idle session. */
  readonly allowedMegabytes: number;
  readonly spilledMegabytes: number;
}

export interface Results {
  readonly setting: string;
  readonly figures: Figures;
  /** By job and budget. */
  readonly spilling: Record<string, Spilling>;
}

const FILE = new URL("../results.json", import.meta.url);

export const savedResults = (): Results =>
  existsSync(FILE) ? (JSON.parse(readFileSync(FILE, "utf8")) as Results) : { setting: "", figures: {}, spilling: {} };

/** Replaces the figures that were measured again, and keeps the rest. */
export function saveResults(fresh: Partial<Omit<Results, "setting">>): Results {
  const { figures, spilling } = savedResults();
  for (const [name, timings] of Object.entries(fresh.figures ?? {})) figures[name] = { ...figures[name], ...timings };
  const results = { setting: setting(), figures, spilling: { ...spilling, ...fresh.spilling } };
  writeFileSync(FILE, `${JSON.stringify(results, undefined, 2)}\n`);
  return results;
}

function setting(): string {
  const pinned = (name: string, file: string): Record<string, string> => ({
    [name]: new RegExp(`^${name}==(\\S+)`, "m").exec(readFileSync(new URL(file, import.meta.url), "utf8"))![1]!,
  });
  const versions = {
    Node: process.versions.node,
    ...pinned("pyspark", "../../cluster/requirements.txt"),
    ...pinned("pysail", "../peers/requirements.txt"),
    ...peerVersions(),
  };
  const machine = `${availableParallelism()} cores (${cpus()[0]?.model.trim()}), ${Math.round(totalmem() / 2 ** 30)} GB, ${type()}`;
  return `${machine}; ${Object.entries(versions)
    .map((pair) => pair.join(" "))
    .join(", ")}`;
}
