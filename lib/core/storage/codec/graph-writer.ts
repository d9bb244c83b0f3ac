import { types } from "node:util";
import { SerializationError } from "../../../base/errors/lineal-error.js";
import type { ByteSink } from "./bytes.js";
import { ColumnWriter } from "./column-writer.js";
import { hiddenKeys, isEnumerable, warnIfProxy } from "./fields.js";
import { type Form, formOf } from "./forms.js";
import { isOrdinary, Kind, kindOf } from "./kinds.js";
import { describePrototype, writePrototype } from "./prototypes.js";

/** What an object is underneath its prototype. These numbers are stored in frames. */
export const Base = {
  object: 0,
  array: 1,
  map: 2,
  set: 3,
  date: 4,
  regExp: 5,
  error: 6,
  buffer: 7,
  view: 8,
  boxed: 9,
  /** An instance that is stored as its state, in one of the forms of forms.ts. */
  encoded: 10,
} as const;
export type Base = (typeof Base)[keyof typeof Base];

/** Leaves are stored in columns of at most this many, so that no array reaches V8's ceiling. */
export const LEAVES_PER_COLUMN = 1 << 20;
/** In `links`, the next unread leaf. Any other link is the number of an object, counted from 1. */
export const LEAF = 0;

const MAX_ENCODED_DEPTH = 1000;
/** The step from an instance to its state, which a path leaves out. */
const STATE = -1;

interface Visit {
  readonly object: object;
  readonly parent: Visit | undefined;
  readonly step: string | number;
}

/**
 * The general path, for what columns cannot hold: cycles, any depth, holes, RegExps, Errors, subclasses of built-ins.
 * Objects are numbered as they are met, breadth first, and identity is kept within one record. The layout is
 *
 *     prototypes, then the heads, the links, and the leaves by column
 *
 * where each object has a head of five numbers: its base, its prototype, how many links give its contents (elements,
 * entries or internal state), how many name-and-value pairs of links follow, and how many of those are not enumerable.
 * Each record is a link followed by the links of its objects. If any are encoded, the form of each comes last, and then
 * their states, as the records of a further graph.
 *
 * Gives false, having written nothing, if the records before the last already take more than `maxLinks`.
 */
export function writeGraph(sink: ByteSink, records: readonly unknown[], maxLinks: number): boolean {
  const graph = new Flattener(sink);
  for (const record of records) {
    if (graph.links.length > maxLinks) return false;
    graph.add(record);
  }
  graph.finish();
  return true;
}

class Flattener {
  private readonly prototypes = new Map<object | null, number>();
  private readonly heads = new Integers();
  readonly links = new Integers();
  private readonly leaves: unknown[][] = [[]];
  private numbers: Map<object, number>[] = [];
  private queue: Visit[] = [];
  private objects = 0;
  private readonly encoded: (readonly [Form, Visit])[] = [];

  constructor(
    private readonly sink: ByteSink,
    /** How many encoded instances enclose these records. */
    private readonly depth = 0,
  ) {}

  /** With an `owner`, the record is the state of that instance. */
  add(record: unknown, owner?: Visit): void {
    this.numbers = [new Map<object, number>()];
    this.queue = [];
    this.link(record, owner, STATE);
    for (const visit of this.queue) this.expand(visit);
  }

  finish(): void {
    const { sink } = this;
    sink.count(this.prototypes.size);
    for (const prototype of this.prototypes.keys()) writePrototype(sink, describePrototype(prototype));
    this.heads.write(sink);
    this.links.write(sink);
    sink.count(this.leaves.length);
    for (const column of this.leaves) {
      sink.count(column.length);
      new ColumnWriter(sink, Infinity).write(column);
    }
    if (this.encoded.length === 0) return;
    const states = new Flattener(sink, this.depth + 1);
    for (const [form, visit] of this.encoded) {
      form.write(sink);
      states.add(form.encode(visit.object), visit);
    }
    states.finish();
  }

  private link(value: unknown, parent: Visit | undefined, step: string | number): void {
    if (typeof value === "function" || typeof value === "symbol") throw unsupported(`a ${typeof value}`, parent, step);
    if (
      typeof value !== "object" ||
      value === null ||
      (ArrayBuffer.isView(value) && kindOf(value) === Kind.typedArray)
    ) {
      if (this.leaves.at(-1)!.push(value) === LEAVES_PER_COLUMN) this.leaves.push([]);
      return this.links.push(LEAF);
    }
    for (const known of this.numbers) if (known.has(value)) return this.links.push(known.get(value)!);
    // A Map holds at most 2^24 entries.
    if (this.numbers.at(-1)!.size === 1 << 23) this.numbers.push(new Map());
    this.numbers.at(-1)!.set(value, ++this.objects);
    this.queue.push({ object: value, parent, step });
    this.links.push(this.objects);
  }

  private expand(visit: Visit): void {
    const { object } = visit;
    const form = formOf(object);
    if (form) return this.encode(form, visit);
    warnIfProxy(object);
    const opened = open(object);
    if (opened === undefined) throw unsupported(describe(object), visit.parent, visit.step);
    const [base, contents, names = Object.keys(object)] = opened;
    const symbol = Object.getOwnPropertySymbols(object).find((key) => holdsState(object, key));
    if (symbol !== undefined && base !== Base.error)
      throw unsupported("a field named by a symbol", visit, String(symbol));
    const hidden = names.filter((name) => !isEnumerable(object, name));
    for (const number of [base, this.prototypeOf(visit, base), contents.length, names.length, hidden.length]) {
      this.heads.push(number);
    }
    for (let i = 0; i < contents.length; i++) this.link(contents[i], visit, base === Base.map ? i >> 1 : i);
    for (const name of [...hidden, ...names.filter((name) => isEnumerable(object, name))]) {
      this.link(name, visit, name);
      this.link(Reflect.get(object, name), visit, name);
    }
  }

  /** An instance is made from its finished state, so the state cannot hold it. */
  private encode(form: Form, visit: Visit): void {
    const { object, parent, step } = visit;
    let enclosing = parent;
    while (enclosing && enclosing.object !== object) enclosing = enclosing.parent;
    if (enclosing || this.depth === MAX_ENCODED_DEPTH) {
      const problem = enclosing ? "holds the instance itself" : `is nested over ${MAX_ENCODED_DEPTH} deep`;
      throw unsupported(`${describe(object)}, whose private state ${problem}`, parent, step);
    }
    for (const number of [Base.encoded, 0, 0, 0, 0]) this.heads.push(number);
    this.encoded.push([form, visit]);
  }

  private prototypeOf({ object, parent, step }: Visit, base: Base): number {
    const prototype = base >= Base.buffer ? null : (Object.getPrototypeOf(object) as object | null);
    if (!this.prototypes.has(prototype)) {
      try {
        describePrototype(prototype);
      } catch (cause) {
        throw unsupported(`${describe(object)}, whose class cannot travel`, parent, step, cause);
      }
      this.prototypes.set(prototype, this.prototypes.size);
    }
    return this.prototypes.get(prototype)!;
  }
}

/** Beyond this length, listing an array's keys to look for named ones costs too much. */
const MAX_LISTED = 1 << 16;

/** An object's base, its contents, and its fields if those are not just its enumerable ones. */
function open(object: object): [Base, readonly unknown[], string[]?] | undefined {
  if (Array.isArray(object)) {
    let dense = 0;
    while (dense < object.length && dense in object) dense++;
    // Past the first hole, elements are stored as fields, and so is the length.
    if (dense < object.length)
      return [Base.array, object.slice(0, dense), ["length", ...Object.keys(object).slice(dense)]];
    return [Base.array, object, dense > MAX_LISTED ? [] : Object.keys(object).slice(dense)];
  }
  if (types.isMap(object)) return [Base.map, [...Map.prototype.entries.call(object)].flat()];
  if (types.isSet(object)) return [Base.set, [...Set.prototype.values.call(object)]];
  if (types.isDate(object)) return [Base.date, [object.getTime()]];
  if (types.isRegExp(object)) return [Base.regExp, [object.source, object.flags, object.lastIndex]];
  if (types.isNativeError(object)) return [Base.error, [], Object.getOwnPropertyNames(object)];
  if (types.isArrayBuffer(object)) return [Base.buffer, [new Uint8Array(object)]];
  if (types.isDataView(object))
    return [Base.view, [new Uint8Array(object.buffer, object.byteOffset, object.byteLength)]];
  if (types.isBoxedPrimitive(object)) return [Base.boxed, [object.valueOf()], []];
  return isOrdinary(object) ? [Base.object, [], [...hiddenKeys(object), ...Object.keys(object)]] : undefined;
}

/** Libraries leave hidden marks on plain objects that are not theirs. What a class hides on its instances is state. */
const holdsState = (object: object, key: symbol): boolean =>
  isEnumerable(object, key) ||
  (object.constructor !== Object && isOrdinary(object) && typeof Reflect.get(object, key) !== "function");

function describe(object: object): string {
  const name: unknown = (object.constructor as { name?: unknown } | undefined)?.name;
  return `an instance of ${typeof name === "string" && name !== "" ? name : Object.prototype.toString.call(object).slice(8, -1)}`;
}

function unsupported(what: string, parent: Visit | undefined, step: string | number, cause?: unknown): Error {
  let path = "";
  for (; parent !== undefined; { parent, step } = parent) {
    if (step === STATE) continue;
    path =
      (typeof step === "string" && /^[a-z_$][\w$]*$/i.test(step) ? `.${step}` : `[${JSON.stringify(step)}]`) + path;
  }
  return new SerializationError(
    "UNSUPPORTED_RECORD",
    `Cannot store or send a record: record${path.slice(-200)} is ${what}. Records may hold primitives, arrays, ` +
      `objects, class instances, Dates, Maps, Sets, RegExps, Errors and typed arrays. Convert the value to one of ` +
      `those, leave it out, or say how its class travels with registerClass.${cause instanceof Error ? ` ${cause.message}` : ""}`,
    cause === undefined ? undefined : { cause },
  );
}

class Integers {
  private values = new Int32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) {
      const grown = new Int32Array(this.length * 2);
      grown.set(this.values);
      this.values = grown;
    }
    this.values[this.length++] = value;
  }

  write(sink: ByteSink): void {
    sink.count(this.length);
    sink.integers(this.values.subarray(0, this.length));
  }
}
