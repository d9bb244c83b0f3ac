import { stringify } from "fast-check";
import { summarize } from "../../arguments.js";
import { type CompareOptions, difference, roundingAdvice } from "../comparison/difference.js";
import { show } from "../comparison/show.js";
import type { Finding } from "../property.js";
import type { Bench, Outcome } from "./bench.js";
import { type Conditions, mapInputs, type Named } from "./conditions.js";
import { type Code, finding, LEGENDS } from "./findings.js";

/** Chance can make two runs agree, so a pipeline that is suspected of it is run this often. */
const REPEATS = 20;

type Variation = (conditions: Conditions) => Conditions;

/** Each keeps one more of a case's conditions than the last. The first that changes the result is to blame. */
const VARIATIONS: readonly (readonly [Code, Variation])[] = [
  ["DEPENDS_ON_PARTITIONING", ({ inputs }) => ({ inputs })],
  ["DEPENDS_ON_ORDER", ({ inputs, reordered }) => ({ inputs, reordered })],
  ["DEPENDS_ON_CACHING", ({ inputs, reordered, level }) => ({ inputs, reordered, level })],
  ["DEPENDS_ON_FAULTS", ({ inputs, reordered, level, fault }) => ({ inputs, reordered, level, fault })],
  ["DIFFERS_ON_EXECUTORS", (conditions) => conditions],
];

const inOnePartition: Variation = ({ inputs }) => ({ inputs: mapInputs(inputs, (partitions) => [partitions.flat(1)]) });

/** Judges cases: the run in one partition is the standard, which the model and every other run must match. */
export class Examiner {
  /** What the first failure was. Shrinking looks for nothing else, which keeps it quick. */
  #charge: Code | undefined;
  /** Shrinking proposes many cases that come to the same. */
  readonly #verdicts = new Map<string, Finding | undefined>();

  constructor(
    private readonly bench: Bench,
    private readonly model: ((records: Named<unknown[]>) => Promise<Iterable<unknown>>) | undefined,
    private readonly options: CompareOptions,
  ) {}

  async examine(given: Conditions): Promise<Finding | undefined> {
    if (this.#charge === undefined) {
      const found = await this.#search(given);
      this.#charge = found?.code as Code | undefined;
      return found;
    }
    const variation = VARIATIONS.find(([code]) => code === this.#charge)?.[1];
    const conditions = variation?.(given) ?? given;
    const key = stringify(conditions);
    if (!this.#verdicts.has(key)) this.#verdicts.set(key, await this.#retry(this.#charge, conditions));
    return this.#verdicts.get(key);
  }

  async #search(conditions: Conditions): Promise<Finding | undefined> {
    const plain = inOnePartition(conditions);
    const outcome = await this.bench.run(plain);
    if (outcome.kind !== "gave") return this.#judge("PIPELINE_THREW", plain, outcome, []);
    const standard = outcome.results[0]!;
    // A passing case, which most are, costs just one more run, with everything varied at once.
    const againstModel = await this.#askModel(plain, outcome);
    const suspicion = againstModel ?? (await this.#try("NOT_DETERMINISTIC", conditions, standard));
    if (!suspicion) return undefined;
    let found = (await this.#repeat(plain, standard)) ?? againstModel;
    for (const [code, vary] of VARIATIONS.slice(0, conditions.onExecutors ? undefined : -1))
      found ??= await this.#try(code, vary(conditions), standard);
    // If nothing fails now, the same conditions have given two results.
    return found ?? suspicion;
  }

  async #retry(charge: Code, conditions: Conditions): Promise<Finding | undefined> {
    const plain = inOnePartition(conditions);
    const outcome = await this.bench.run(plain);
    if (outcome.kind !== "gave") return this.#judge(charge, plain, outcome, []);
    if (charge === "DIFFERS_FROM_MODEL" || charge === "MODEL_THREW") return this.#askModel(plain, outcome);
    const standard = outcome.results[0]!;
    if (charge === "NOT_DETERMINISTIC") return this.#repeat(plain, standard);
    const isFailure = charge === "PIPELINE_THREW" || charge.startsWith("MUTATES");
    const found = await this.#try(isFailure ? "DEPENDS_ON_PARTITIONING" : charge, conditions, standard);
    return found?.code === charge ? found : undefined;
  }

  async #repeat(plain: Conditions, standard: unknown[]): Promise<Finding | undefined> {
    for (let i = 0; i < REPEATS; i++) {
      const found = await this.#try("NOT_DETERMINISTIC", plain, standard);
      if (found) return found;
    }
    return undefined;
  }

  async #askModel(plain: Conditions, outcome: Outcome): Promise<Finding | undefined> {
    if (!this.model) return undefined;
    let expected: unknown[];
    try {
      expected = [...(await this.model(mapInputs(plain.inputs, (partitions) => partitions.flat(1))))];
    } catch (error) {
      return finding("MODEL_THREW", plain, [summarize(error)], error);
    }
    return this.#judge("DIFFERS_FROM_MODEL", plain, outcome, expected);
  }

  async #try(code: Code, conditions: Conditions, expected: unknown[]): Promise<Finding | undefined> {
    return this.#judge(code, conditions, await this.bench.run(conditions), expected);
  }

  #judge(code: Code, conditions: Conditions, outcome: Outcome, expected: unknown[]): Finding | undefined {
    if (outcome.kind === "threw")
      return finding(
        conditions.onExecutors ? "DIFFERS_ON_EXECUTORS" : "PIPELINE_THREW",
        conditions,
        [summarize(outcome.error)],
        outcome.error,
      );
    if (outcome.kind === "changedCache") return finding("MUTATES_CACHE", conditions, [`cached: ${outcome.cached}`]);
    if (outcome.kind === "changedInput") {
      return finding("MUTATES_INPUT", conditions, [
        `- before: ${show(outcome.before)}`,
        `+ after:  ${show(outcome.after)}`,
      ]);
    }
    for (const actual of outcome.results) {
      const lines = difference(actual, expected, this.options);
      if (lines.length === 0) continue;
      const legend = LEGENDS[code] ?? "- in one partition, + as above";
      const found = finding(code, conditions, [`result (${legend}):`, ...lines]);
      const advice = roundingAdvice(
        (tolerance) => difference(actual, expected, { ...this.options, tolerance }).length === 0,
      );
      return { ...found, meaning: found.meaning + advice };
    }
    return undefined;
  }
}
