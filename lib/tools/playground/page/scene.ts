/** What there is to see after some steps. Going back is only a matter of folding fewer of them. */
import {
  parsePlace,
  type Place,
  type Plans,
  type RecordId,
  type ShownRdd,
  type ShownRecord,
  type Step,
  type Stored,
} from "../protocol.js";

/** What the present action has done in one place. */
export interface Activity {
  state: "running" | "computed" | "cacheHit" | "failed";
  readonly records: { readonly id: RecordId; readonly isDropped: boolean }[];
  /** By key, the records that a map task holds in memory. */
  readonly held: Map<string, RecordId[]>;
  total?: number | undefined;
}

export class Scene {
  /** The RDDs to draw: those of the present action, or those defined since the last one. */
  readonly shown = new Map<number, ShownRdd>();
  /** For an action that runs several jobs, the later copies of its last RDD. They are drawn in the first one's row. */
  readonly copies = new Map<number, number[]>();
  /** Every record so far, from any action. */
  readonly records = new Map<RecordId, ShownRecord>();
  readonly recordsAt = new Map<Place, Set<RecordId>>();
  readonly activity = new Map<Place, Activity>();
  /** What was stored once, and has not been made again. */
  readonly lost = new Set<Place>();
  readonly results = new Set<Place>();
  readonly output: { readonly text: string; readonly tone: "plain" | "warning" | "error" }[] = [];
  stored: Stored = { executors: [], persisted: [], places: {} };
  action: { readonly number: number; readonly name: string } | undefined;
  /** The executor whose task is running. */
  executor: string | undefined;
  plans: Plans | undefined;
  isCutShort = false;
  /** What the last step was about. */
  focus: { rdd?: number; place?: Place | undefined; made?: readonly RecordId[]; used?: readonly RecordId[] } = {};
  readonly #defined = new Map<number, ShownRdd>();
  /** The RDDs whose records the present action gives. */
  readonly #givers = new Set<number>();
  /** The last row of a job that an operator runs for itself. It goes when the next job starts. */
  #preparation: number | undefined;

  constructor(steps: readonly Step[]) {
    for (const step of steps) this.#take(step);
  }

  #take(step: Step): void {
    this.focus = {};
    switch (step.kind) {
      case "defined":
        if (this.action) this.#begin(undefined);
        this.#defined.set(step.rdd.id, step.rdd);
        this.#show(step.rdd);
        this.focus = { rdd: step.rdd.id };
        return;
      case "job":
        if (step.action !== this.action?.number) this.#begin({ number: step.action, name: step.name });
        if (this.#preparation !== undefined) this.shown.delete(this.#preparation);
        this.#preparation = step.isPreparation ? step.lineage[0]!.id : undefined;
        return this.#addJob(step.lineage);
      case "task":
        this.executor = step.executor;
        for (const place of step.computes) this.activity.set(place, { state: "running", records: [], held: new Map() });
        for (const place of step.computes) this.lost.delete(place);
        for (const place of step.cached) this.activity.set(place, { state: "cacheHit", records: [], held: new Map() });
        this.focus = { place: step.computes[0] ?? step.cached[0] };
        return;
      case "records":
      case "cacheHit":
        return this.#arrive(step);
      case "dropped":
        this.activity.get(step.place)?.records.push({ id: step.record, isDropped: true });
        this.focus = { place: step.place, used: [step.record] };
        return;
      case "held": {
        const held = this.activity.get(step.place)?.held;
        held?.set(step.key, [...(held.get(step.key) ?? []), step.record]);
        this.focus = { place: step.place, used: [step.record] };
        return;
      }
      case "taskEnded":
        return this.#endTask(step);
      case "stored":
        return this.#store(step.stored);
      case "planned":
        this.plans = step.plans;
        return;
      case "printed":
        return void this.output.push({ text: step.text, tone: step.isWarning ? "warning" : "plain" });
      case "failed":
        return void this.output.push({ text: `${step.message}\n`, tone: "error" });
      case "cutShort":
        this.isCutShort = true;
        return;
      case "jobEnded":
      case "remark":
    }
  }

  #begin(action: Scene["action"]): void {
    this.action = action;
    for (const collection of [this.shown, this.copies, this.activity, this.results, this.#givers]) collection.clear();
  }

  #show(last: ShownRdd): void {
    const found = new Set([last]);
    for (const rdd of found) {
      this.shown.set(rdd.id, rdd);
      for (const input of rdd.inputs)
        if (!this.shown.has(input.rdd) && this.#defined.has(input.rdd)) found.add(this.#defined.get(input.rdd)!);
    }
  }

  #addJob([last, ...ancestors]: readonly ShownRdd[]): void {
    const shapeOf = ({ label, inputs }: ShownRdd): string => JSON.stringify([label, inputs]);
    const twin = [...this.shown.values()].find(
      (rdd) => rdd.id !== last!.id && last!.inputs.length > 0 && shapeOf(rdd) === shapeOf(last!),
    );
    if (twin) this.copies.set(twin.id, [...(this.copies.get(twin.id) ?? []), last!.id]);
    // Earlier jobs count toward the result if they were the same thing on other partitions, and not if they prepared for it.
    if (!this.#givers.has((twin ?? last!).id)) for (const earlier of [this.results, this.#givers]) earlier.clear();
    if (this.#preparation === undefined) this.#givers.add(last!.id);
    for (const rdd of twin ? ancestors : [last!, ...ancestors]) {
      this.shown.set(rdd.id, rdd);
      this.#defined.set(rdd.id, rdd);
    }
  }

  #store(stored: Stored): void {
    for (const place of Object.keys(this.stored.places) as Place[]) this.lost.add(place);
    for (const place of this.lost) {
      const { isShuffle, id } = parsePlace(place);
      // What the program has stopped caching is no loss.
      if (place in stored.places || !(isShuffle || stored.persisted.includes(id))) this.lost.delete(place);
    }
    this.stored = stored;
  }

  #arrive({ kind, place, records }: Step & { kind: "records" | "cacheHit" }): void {
    const activity = this.activity.get(place);
    if (!this.recordsAt.has(place)) this.recordsAt.set(place, new Set());
    for (const record of records) {
      // A cached record was made by an earlier task, which knew from what.
      if (kind === "records" || !this.records.has(record.id)) this.records.set(record.id, record);
      this.recordsAt.get(place)!.add(record.id);
      if (!activity?.records.some(({ id }) => id === record.id))
        activity?.records.push({ id: record.id, isDropped: false });
      for (const [key, [first]] of activity?.held ?? []) if (record.from.includes(first!)) activity!.held.delete(key);
    }
    this.focus = { place, made: records.map(({ id }) => id), used: records.flatMap(({ from }) => from) };
  }

  #endTask({ totals, hasFailed, result }: Step & { kind: "taskEnded" }): void {
    for (const [place, activity] of this.activity) {
      if (activity.state === "running") activity.state = hasFailed ? "failed" : "computed";
      activity.total = totals[place] ?? activity.total;
      activity.held.clear();
    }
    // An earlier action may still be running.
    if (result && this.#givers.has(parsePlace(result).id)) this.results.add(result);
    this.executor = undefined;
  }
}
