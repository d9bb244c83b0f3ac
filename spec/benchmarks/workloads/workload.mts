import type { Command, EngineName } from "../harness/engines.mts";
import type { Answer, Job } from "../harness/protocol.mts";

/** Cases that share their input, and one process of each engine. */
export interface Workload {
  readonly name: string;
  /** Other names that choose it on the command line. */
  readonly groups: readonly string[];
  /** Titles, by the names that engines know the cases by. */
  readonly cases: Readonly<Record<string, string>>;
  readonly engines: readonly EngineName[];
  /** For an engine that runs only some of the cases. */
  readonly only?: Partial<Record<EngineName, readonly string[]>>;
  /** For whole scripts, which take the place of the engines' processes. */
  readonly scripts?: Partial<Record<EngineName, () => Command>>;
  /** A baseline that does no work, and so has no answer. */
  readonly silent?: EngineName;
  /** The case whose answer all of these must give. */
  readonly sameAnswerAs?: string;
  /** How far an engine's fractions may be from Lineal's in a case, where the two are known to round differently. */
  readonly slack?: Readonly<Record<string, Partial<Record<EngineName, number>>>>;
  /** For a workload of many cases: an engine gets no more runs of one once they have taken this long. */
  readonly patienceSeconds?: number;
  /** Too long to repeat: it is timed once, with no warm-up. */
  readonly isTimedCold?: boolean;
  prepare(scale: number): Promise<Prepared>;
}

export interface Prepared {
  readonly job: Job;
  /** How each answer must begin, where the input says so. */
  readonly expected?: Answer;
  close?(): Promise<void>;
}

export const scaled = (size: number, scale: number): number => Math.max(1000, Math.round(size * scale));
