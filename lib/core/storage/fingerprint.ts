import { types } from "node:util";

/** A value with no more parts than this is read whole. */
const WHOLE = 16_384;
/** About how many parts of a larger value are read, and how many of them for each element that is chosen. */
const SAMPLED = 4096;
const EFFORT_PER_SAMPLE = 32;
const MAX_DEPTH = 24;
const STRING_SAMPLES = 16;

/**
 * Gives a test of whether a value has changed since now. It covers all of a small value; of a large one, the length,
 * the ends and an even sample of each array, so a change to most records shows and a change to a few may not.
 */
export function watch(value: unknown): () => boolean {
  const whole = new Walk(value, false);
  const first = whole.visited <= WHOLE ? whole : new Walk(value, true);
  return () => new Walk(value, first.sampling).hash !== first.hash;
}

/** Read with `at`, for the reason given in codec/column-writer.ts. */
type List = Pick<readonly unknown[], "length" | "at">;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A fingerprint of a value as it is now. */
class Walk {
  hash = 0;
  visited = 0;

  constructor(
    value: unknown,
    readonly sampling: boolean,
  ) {
    this.visit(value, SAMPLED, 0);
  }

  private visit(value: unknown, effort: number, depth: number): void {
    this.visited++;
    if (typeof value === "number") {
      double[0] = Number.isNaN(value) ? Number.MAX_VALUE : value;
      this.mix(halves[0]!);
      this.mix(halves[1]!);
    } else if (typeof value === "string") this.text(value);
    else if (typeof value === "bigint") this.mix(Number(value % 0x7fffffffn));
    else if (typeof value === "object" && value !== null) this.object(value, effort, depth + 1);
    else this.mix(value === true ? 1 : value === false ? 2 : value === null ? 3 : 4);
  }

  private object(value: object, effort: number, depth: number): void {
    if (depth > MAX_DEPTH || this.visited > WHOLE) return;
    if (Array.isArray(value) || (ArrayBuffer.isView(value) && "at" in value)) {
      return this.list(value as List, effort, depth);
    }
    if (value.constructor !== Object) {
      if (types.isDate(value)) return this.visit(value.getTime(), effort, depth);
      if (types.isMap(value) || types.isSet(value)) {
        const members: unknown[] = [value.size];
        for (const member of value) if (members.push(member) > (this.sampling ? effort : WHOLE)) break;
        return this.list(members, effort, depth);
      }
    }
    if (!this.sampling) this.list(Object.keys(value), effort, depth);
    this.list(Object.values(value), effort, depth);
  }

  private list(values: List, effort: number, depth: number): void {
    const { length } = values;
    this.mix(length);
    if (!this.sampling) {
      if (length > WHOLE) this.visited += length;
      for (let i = 0; i < length && this.visited <= WHOLE; i++) this.visit(values.at(i), effort, depth);
      return;
    }
    const wanted = typeof values.at(0) === "object" ? effort / EFFORT_PER_SAMPLE : effort / 4;
    const samples = Math.min(length, Math.max(effort < 1 ? 2 : 16, Math.floor(wanted)));
    const stride = samples > 1 ? (length - 1) / (samples - 1) : 0;
    for (let i = 0; i < samples; i++) this.visit(values.at(Math.round(i * stride)), effort / samples, depth);
  }

  private text(value: string): void {
    this.mix(value.length);
    const stride = Math.ceil(value.length / (this.sampling ? STRING_SAMPLES : 16 * STRING_SAMPLES));
    for (let i = 0; i < value.length; i += stride) this.mix(value.charCodeAt(i));
  }

  private mix(word: number): void {
    const hash = Math.imul(this.hash ^ word, 0x9e3779b1) + 1;
    this.hash = hash ^ (hash >>> 15);
  }
}
