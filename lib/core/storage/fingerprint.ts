import { types } from "node:util";
import { crc32 } from "node:zlib";
import { warn } from "../../base/errors/warnings.js";
import { concealmentOf } from "../closure/records/concealment.js";
import { privateFields } from "../closure/reflection/inspector.js";
import { ownValue } from "../closure/reflection/values.js";
import { registrationOf } from "../closure/registrations.js";
import { isEnumerable } from "./codec/fields.js";
import { entriesOf } from "./codec/forms.js";

/** Objects this large or this deep are noted, so that a cycle ends and what many records share is read once. */
const WORTH_NOTING = 32;
const USUAL_DEPTH = 3;
/** Anything deeper is put off, to spare the call stack. */
const MAX_DEPTH = 100;
/** Beyond this length, a call into native code is quicker than a loop. */
const LONG = 96;
/** A Set holds at most 2^24 members. */
const MAX_NOTED = 1 << 23;
/** Reading `#private` fields takes the inspector, which is a thousand times slower than reading any other. */
const MAX_INSPECTED = 32;

export interface Watch {
  /** Whether the records are all data, so that merely reading their fields cannot change them. */
  readonly isData: boolean;
  /** Whether any part of any record has changed since the watch began. It reads all of them. */
  hasChanged(): boolean;
}

export function watch(batches: readonly (readonly unknown[])[]): Watch {
  const { hash, isData } = new Walk(batches);
  return { isData, hasChanged: () => new Walk(batches).hash !== hash };
}

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

/** A fingerprint of some records as they are now. Arrays are read with `at`, for the reason in codec/column-writer.ts. */
class Walk {
  hash = 0;
  isData = true;
  /** Set for the first record of each batch, in which it looks in places that are rarely used and slow to list. */
  private isThorough = false;
  private inspected = 0;
  private readonly noted = [new Set<object>()];
  private readonly putOff: object[] = [];

  constructor(batches: readonly (readonly unknown[])[]) {
    for (const batch of batches) {
      for (let i = 0; i < batch.length; i++) {
        const record = batch.at(i);
        this.isThorough = i === 0;
        // A function can neither change a string nor put another in its place in the batch.
        if (typeof record !== "string") this.visit(record, 0);
      }
    }
    for (const object of this.putOff) this.object(object, USUAL_DEPTH + 1);
  }

  private visit(value: unknown, depth: number): void {
    if (typeof value === "number") this.number(value);
    else if (typeof value === "string") this.text(value);
    else if (typeof value === "object" && value !== null) {
      if (depth === MAX_DEPTH) this.putOff.push(value);
      else this.object(value, depth + 1);
    } else if (typeof value === "bigint") this.mix(Number(value % 0x7fffffffn));
    else if (typeof value === "function") this.isData = false;
    else this.mix(value === true ? -0x71 : value === false ? -0x72 : value === null ? -0x73 : -0x74);
  }

  private object(value: object, depth: number): void {
    if (depth > USUAL_DEPTH && this.wasMet(value)) return;
    if (this.isThorough && isIterator(value))
      warnUnchecked("an iterator, which reading uses up", "Turn it into an array first.");
    const type: unknown = value.constructor;
    if (Array.isArray(value)) {
      this.list(value, depth);
      if (type !== Array) this.isData = false;
    } else if (type === Object) this.fields(value, depth);
    else return this.special(value, depth);
    if (this.isThorough) this.oddFields(value, depth);
  }

  private special(value: object, depth: number): void {
    if (ArrayBuffer.isView(value)) return this.bytes(value, depth);
    if (types.isDate(value)) this.number(value.getTime());
    else if (types.isMap(value) || types.isSet(value)) this.members(value, depth);
    else if (types.isAnyArrayBuffer(value)) return this.bytes(new Uint8Array(value), depth);
    const type: unknown = value.constructor;
    if (type !== Date && type !== Map && type !== Set) this.instance(value, depth);
  }

  /** The named fields of an array, those of an object that symbols name, and the whole of each name. */
  private oddFields(value: object, depth: number): void {
    const skipped = Array.isArray(value) ? value.length : 0;
    if (skipped >= WORTH_NOTING) return;
    const names = Object.keys(value).slice(skipped, skipped + WORTH_NOTING);
    for (const name of names) this.text(name);
    for (const key of [...(Array.isArray(value) ? names : []), ...Object.getOwnPropertySymbols(value)])
      if (isEnumerable(value, key)) this.visit(ownValue(value, key), depth);
  }

  private list(values: readonly unknown[], depth: number): void {
    this.mix(values.length);
    if (this.isShared(values, values.length, depth)) return;
    for (let i = this.leadingNumbers(values); i < values.length; i++) this.visit(values.at(i), depth);
  }

  /** Takes in the numbers that a list begins with, and counts them. Passing each to `visit` would put it on the heap. */
  private leadingNumbers(values: readonly unknown[]): number {
    let { hash } = this;
    let i = 0;
    for (; i < values.length; i++) {
      const value = values.at(i);
      if (typeof value !== "number" || value !== value) break;
      double[0] = value;
      hash = mixed(mixed(hash, halves[0]!), halves[1]!);
    }
    this.hash = hash;
    return i;
  }

  private fields(value: object, depth: number): void {
    let count = 0;
    for (const name in value) {
      if (!Object.prototype.hasOwnProperty.call(value, name)) break;
      if (++count === WORTH_NOTING && this.isShared(value, count, depth)) break;
      this.mix((name.length << 16) ^ (name.charCodeAt(0) << 8) ^ name.charCodeAt(name.length - 1));
      this.visit((value as Record<string, unknown>)[name], depth);
    }
    this.mix(count);
  }

  private instance(value: { hashCode?: unknown }, depth: number): void {
    this.isData = false;
    // Using a record as a key may make it remember its hash, which is no change. So it does that before it is first read.
    if ("hashCode" in value && "equals" in value && typeof value.hashCode === "function") value.hashCode();
    const registration = registrationOf(value);
    if (registration) return this.visit(registration.encode(value), depth);
    const { hidden, stores, isInspectable, changesPrivate, isValue } = concealmentOf(value);
    if (isValue) return this.value(value as { toJSON(): unknown }, depth);
    this.fields(value, depth);
    for (const key of hidden) this.visit(ownValue(value, key), depth);
    if (stores.size > 0) this.fields(entriesOf(value, stores), depth);
    if (isInspectable && this.inspected++ < MAX_INSPECTED) this.list(privateFields(value), depth);
    else if (changesPrivate)
      warnUnchecked(
        `a ${value.constructor.name}, whose methods change #private fields`,
        "Use ordinary fields, or registerClass.",
      );
  }

  /** What a value stands for, and any primitive that was put on it. The objects that it holds are the package's affair. */
  private value(value: { toJSON(): unknown }, depth: number): void {
    this.visit(value.toJSON(), depth);
    for (const field of Object.values(value)) this.visit(typeof field === "object" ? null : field, depth);
  }

  private members(collection: Map<unknown, unknown> | Set<unknown>, depth: number): void {
    this.mix(collection.size);
    if (this.isShared(collection, collection.size, depth)) return;
    collection.forEach((member: unknown, key: unknown) => {
      if (key !== member) this.visit(key, depth);
      this.visit(member, depth);
    });
  }

  private bytes(view: ArrayBufferView, depth: number): void {
    if (view.byteLength <= 4 * LONG && types.isTypedArray(view))
      for (let i = 0; i < view.length; i++) this.visit(view[i], depth);
    else if (!this.isShared(view, view.byteLength, depth)) this.mix(crc32(view as Uint8Array));
  }

  private isShared(value: object, size: number, depth: number): boolean {
    return size >= WORTH_NOTING && depth <= USUAL_DEPTH && this.wasMet(value);
  }

  private wasMet(value: object): boolean {
    for (const set of this.noted) if (set.has(value)) return true;
    if (this.noted.at(-1)!.add(value).size === MAX_NOTED) this.noted.push(new Set());
    return false;
  }

  private number(value: number): void {
    if ((value | 0) === value && value !== 0) return this.mix(value);
    double[0] = value === value ? value : Number.MAX_VALUE;
    this.mix(halves[0]!);
    this.mix(halves[1]!);
  }

  private text(value: string): void {
    this.mix(value.length);
    if (value.length > LONG) return this.mix(crc32(value));
    let i = 1;
    for (; i < value.length; i += 2) this.mix(value.charCodeAt(i - 1) | (value.charCodeAt(i) << 16));
    if (i === value.length) this.mix(value.charCodeAt(i - 1));
  }

  private mix(word: number): void {
    this.hash = mixed(this.hash, word);
  }
}

function mixed(hash: number, word: number): number {
  const product = (Math.imul(hash ^ word, 0x9e3779b1) + 1) | 0;
  return product ^ (product >>> 15);
}

const isIterator = (value: { next?: unknown }): boolean => Symbol.iterator in value && typeof value.next === "function";

const warnUnchecked = (what: string, advice: string): void =>
  warn({
    code: "CACHED_RECORDS_UNCHECKED",
    message: `A cached record holds ${what}. Lineal cannot notice such a change, so a later action may give another answer. ${advice}`,
  });
