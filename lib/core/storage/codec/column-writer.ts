import { isFloat64Array, isInt32Array } from "node:util/types";
import type { ByteSink } from "./bytes.js";
import { hiddenKeys, warnIfProxy } from "./fields.js";
import { type Form, formOf } from "./forms.js";
import { isOrdinary, Kind, kindOf, TYPED_ARRAYS, type TypedArray, typedArrayType } from "./kinds.js";
import { describePrototype, writePrototype } from "./prototypes.js";

/** Why values could not be written by column. */
export class Unfit {
  static readonly IRREGULAR = new Unfit("irregular");
  static readonly TOO_MANY = new Unfit("too many");
  private constructor(readonly reason: string) {}
}

const USUAL_DEPTH = 3;
const MAX_DEPTH = 40;
const MAX_SHAPES = 64;
const MAX_TUPLE = 8;
/** What a column costs, in elements. Shared parts can unfold into millions of tiny columns. */
const COLUMN_COST = 256;
const MAX_ARGUMENTS = 4096;
const WORTH_NARROWING = 256;
/** This many objects of a column are tested for being a Proxy, and then about one in this many. */
const ALL_ASKED = 32;

type Column = readonly unknown[];
type Fields = Readonly<Record<string, unknown>>;

interface Shape {
  readonly prototype: object | null;
  readonly names: readonly string[];
  readonly form: Form | undefined;
}

/**
 * Writes a list of values by shape: numbers as one typed array, strings as one text, tuples and like-shaped objects
 * as a column for each field, recursively. It does not track identity, so it gives up on whatever is deep or large
 * enough to be a cycle. Each cast here follows from `kindOf`.
 */
export class ColumnWriter {
  /** The columns whose parts are being written, outermost first. */
  private readonly enclosing: Column[] = [];

  constructor(
    private readonly sink: ByteSink,
    /** How many more elements of arrays, Maps and Sets may be gathered. */
    private allowance: number,
  ) {}

  /** Throws an `Unfit`, leaving the sink in no useful state, if the values need the general path. */
  write(values: Column): void {
    if (values.length === 0) return;
    const kind = kindOf(values[0]);
    if (kind === undefined) throw Unfit.IRREGULAR;
    if (!allOfKind(values, kind)) return this.union(values, kindOf, (part) => this.write(part));
    if (kind >= Kind.array && this.mayBeCycle(values[0])) throw Unfit.IRREGULAR;
    this.spend(COLUMN_COST);
    this.enclosing.push(values);
    this.writeAs(kind, values);
    this.enclosing.pop();
  }

  /** Columns that go round a cycle soon hold nothing new, and grow at each turn if it branches. */
  private mayBeCycle(first: unknown): boolean {
    const depth = this.enclosing.length;
    return depth > MAX_DEPTH || (depth > USUAL_DEPTH && this.enclosing.some((column) => column.includes(first)));
  }

  /** Writes what `write` would for the tuples made of these columns. */
  writeTuples(columns: readonly Column[]): void {
    this.sink.count(Kind.tuple);
    this.sink.count(columns.length);
    for (const column of columns) this.write(column);
  }

  private writeAs(kind: Kind, values: Column): void {
    if (kind === Kind.array) return this.arrays(values as Column[]);
    if (kind === Kind.object) return this.objects(values as Fields[]);
    if (kind === Kind.typedArray) return this.typedArrays(values as TypedArray[]);
    const { sink } = this;
    sink.count(kind);
    switch (kind) {
      case Kind.boolean:
      case Kind.date:
        return sink.numbers(values.map(Number));
      case Kind.number:
        return sink.numbers(values as number[]);
      case Kind.string:
        return sink.strings(values as string[]);
      case Kind.bigint:
        return this.bigints(values as bigint[]);
      case Kind.set:
        return this.lists((values as Set<unknown>[]).map((set) => [...set]));
      case Kind.map:
        return this.lists((values as Map<unknown, unknown>[]).map((map) => [...map]));
      default:
        return;
    }
  }

  private union<T>(values: readonly T[], tagOf: (value: T) => number | undefined, write: (part: T[]) => void): void {
    const parts: T[][] = [];
    const tags = new Uint8Array(values.length);
    for (let i = 0; i < values.length; i++) {
      const tag = tagOf(values[i]!);
      if (tag === undefined) throw Unfit.IRREGULAR;
      tags[i] = tag;
      (parts[tag] ??= []).push(values[i]!);
    }
    if (parts[tags[0]!]!.length === values.length) return write(parts[tags[0]!]!);
    this.sink.count(Kind.union);
    this.sink.view(Uint8Array, tags.length).set(tags);
    parts.forEach(write);
  }

  private bigints(values: readonly bigint[]): void {
    const narrow = values.every((value) => BigInt.asIntN(64, value) === value);
    this.sink.count(Number(narrow));
    if (narrow) this.sink.view(BigInt64Array, values.length).set(values);
    else this.sink.strings(values.map(String));
  }

  private typedArrays(values: readonly TypedArray[]): void {
    this.union(values, typedArrayType, (arrays) => {
      const type = typedArrayType(arrays[0]!)!;
      const lengths = arrays.map((array) => array.length);
      const narrowed =
        sum(lengths) >= WORTH_NARROWING * arrays.length ? (arrays as unknown[]).filter(isNarrowable) : [];
      this.sink.count(narrowed.length > 0 ? Kind.narrowed : Kind.typedArray);
      this.sink.count(type);
      this.sink.numbers(lengths);
      if (narrowed.length > 0) return narrowed.forEach((array) => this.sink.typedNumbers(array));
      const all = this.sink.view(TYPED_ARRAYS[type] ?? TYPED_ARRAYS[0]!, sum(lengths));
      for (let i = 0, at = 0; i < arrays.length; at += lengths[i++]!) if (lengths[i]! > 0) all.set(arrays[i]!, at);
    });
  }

  private arrays(arrays: readonly Column[]): void {
    warnIfProxy(arrays[0]!);
    const width = arrays[0]!.length;
    if (width <= MAX_TUPLE && Object.keys(arrays[0]!).length !== width) throw Unfit.IRREGULAR;
    let tuples = width <= MAX_TUPLE;
    for (let i = 1; tuples && i < arrays.length; i++) tuples = arrays[i]!.length === width;
    this.sink.count(tuples ? Kind.tuple : Kind.array);
    if (!tuples) return this.lists(arrays);
    this.spend(width * arrays.length);
    this.sink.count(width);
    for (let position = 0; position < width; position++) {
      const column = new Array<unknown>(arrays.length);
      for (let i = 0; i < arrays.length; i++) column[i] = elementAt(arrays[i]!, position);
      this.write(column);
    }
  }

  private lists(lists: readonly Column[]): void {
    const lengths = lists.map((list) => list.length);
    const total = sum(lengths);
    this.spend(total);
    this.sink.numbers(lengths);
    const elements = concatenated(lists);
    if (elements.includes(undefined)) for (let i = 0; i < total; i++) elementAt(elements, i);
    this.write(elements);
  }

  private objects(objects: readonly Fields[]): void {
    const shapes: Shape[] = [];
    const shapeOf = (object: Fields): number | undefined => {
      const prototype = Object.getPrototypeOf(object) as object | null;
      const form = prototype === Object.prototype ? undefined : formOf(object);
      for (let i = 0; i < shapes.length; i++) {
        const shape = shapes[i]!;
        if (shape.prototype === prototype && shape.form === form && (form || hasFields(object, shape.names))) return i;
      }
      if (shapes.length === MAX_SHAPES || !(form || showsAll(object))) return undefined;
      return shapes.push({ prototype, names: Object.keys(object), form }) - 1;
    };
    this.union(objects, shapeOf, (part) => {
      const shape = shapes[shapeOf(part[0]!)!]!;
      if (shape.form) this.encoded(shape.form, part);
      else this.struct(shape, part);
    });
  }

  private encoded(form: Form, instances: readonly object[]): void {
    this.sink.count(Kind.encoded);
    form.write(this.sink);
    this.write(instances.map((instance) => form.encode(instance)));
  }

  private struct({ prototype, names }: Shape, objects: readonly Fields[]): void {
    // Asking about every object would cost as much as storing it.
    for (let i = 0; i < objects.length; i += i < ALL_ASKED ? 1 : ALL_ASKED - 1) warnIfProxy(objects[i]!);
    this.spend(names.length * objects.length);
    this.sink.count(Kind.object);
    try {
      writePrototype(this.sink, describePrototype(prototype));
    } catch {
      throw Unfit.IRREGULAR; // The general path says where the instance is.
    }
    this.sink.count(names.length);
    this.sink.strings(names);
    const columns = names.map(() => new Array<unknown>(objects.length));
    for (let i = 0; i < objects.length; i++) {
      const object = objects[i]!;
      let field = 0;
      // Inside for-in, V8 reads a field by its position, whatever shapes this line has met.
      for (const name in object) if (field < names.length) columns[field++]![i] = object[name];
    }
    columns.forEach((column, field) => {
      if (names[field] !== "dictionary" || !this.dictionaries(column)) this.write(column);
    });
  }

  /** Column batches share their dictionaries and never change them, so equal ones are stored, and revived, once. */
  private dictionaries(column: Column): boolean {
    const distinct: Column[] = [];
    const codes = new Map<unknown, number>([[null, -1]]);
    for (const value of column) {
      if (codes.has(value)) continue;
      if (distinct.length === 4 * MAX_SHAPES || kindOf(value) !== Kind.array) return false;
      const list = value as Column;
      if (!allOfKind(list, Kind.string)) return false;
      const twin = distinct.findIndex((other) => other.length === list.length && other.every((s, i) => s === list[i]));
      codes.set(list, twin >= 0 ? twin : distinct.push(list) - 1);
    }
    this.sink.count(Kind.dictionary);
    this.sink.count(distinct.length);
    this.lists(distinct);
    this.sink.numbers(column.map((value) => codes.get(value)!));
    return true;
  }

  private spend(elements: number): void {
    this.allowance -= elements;
    if (this.allowance < 0) throw Unfit.TOO_MANY;
  }
}

const isNarrowable = (array: unknown): array is Int32Array | Float64Array =>
  isInt32Array(array) || isFloat64Array(array);

function allOfKind(values: Column, kind: Kind): boolean {
  let i = 0;
  if (kind === Kind.number) while (i < values.length && typeof values[i] === "number") i++;
  else if (kind === Kind.string) while (i < values.length && typeof values[i] === "string") i++;
  else while (i < values.length && kindOf(values[i]) === kind) i++;
  return i === values.length;
}

/** A native copy, which keeps holes and leaves numbers unboxed. */
function concatenated(lists: readonly Column[]): Column {
  if (lists.length <= MAX_ARGUMENTS) return ([] as unknown[]).concat(...lists);
  const middle = lists.length >> 1;
  return concatenated(lists.slice(0, middle)).concat(concatenated(lists.slice(middle)));
}

/**
 * Users' arrays are read with `at`. Where `array[index]` meets arrays of integers, of doubles and of objects, V8
 * converts each array it reads to the most general kind: twenty times slower, and the user's numbers stay boxed.
 */
function elementAt(array: Column, index: number): unknown {
  const element = array.at(index);
  if (element === undefined && !(index in array)) throw Unfit.IRREGULAR;
  return element;
}

const showsAll = (object: object): boolean =>
  isOrdinary(object) && Object.getOwnPropertySymbols(object).length === 0 && hiddenKeys(object).length === 0;

/** Whether an object's own enumerable fields are exactly `names`, in order. */
function hasFields(object: Fields, names: readonly string[]): boolean {
  let count = 0;
  for (const name in object) {
    if (!Object.prototype.hasOwnProperty.call(object, name)) break;
    if (name !== names[count++]) return false;
  }
  return count === names.length;
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
