import type { Block, DictionaryBatch, RecordBatch, Schema } from "@uwdata/flechette";
import { onDemand, onDemandEsm } from "../../../base/on-demand.js";

// Flechette handles Arrow's FlatBuffers: schemas, message headers and footers. Its public reader wants a whole file in
// memory, so the parts behind it are used, and package.json allows only its patch releases.

type Read<T> = (bytes: Uint8Array, at: number) => T;
type Decode<T> = (bytes: Uint8Array, at: number, version: number) => T;
type Table = <T>(slot: number, read: Read<T>, otherwise?: T) => T;
type Sink = { write(bytes: Uint8Array): void };

const part = <M>(path: string) => onDemandEsm<M>(module, `@uwdata/flechette/src/${path}.js`);

export const flechette = onDemand<typeof import("@uwdata/flechette")>(module, "@uwdata/flechette");

export const flatBuffers = part<
  Record<"readUint8" | "readInt16" | "readInt64" | "readOffset", Read<number>> & {
    readObject: Read<Table>;
    readVector<T>(bytes: Uint8Array, at: number, stride: number, read: Read<T>): T[];
  }
>("util/read");
export const schemaReader = part<{ decodeSchema: Decode<Schema> }>("decode/schema");
export const recordReader = part<{ decodeRecordBatch: Decode<RecordBatch> }>("decode/record-batch");
export const dictionaryReader = part<{ decodeDictionaryBatch: Decode<DictionaryBatch> }>("decode/dictionary-batch");
export const blockReader = part<{ decodeBlocks: Read<Block[]> }>("decode/block");
export const flatBuilder = part<{ Builder: new (sink: Sink) => object }>("encode/builder");
export const footerWriter = part<{
  writeFooter(builder: object, schema: Schema, dictionaries: Block[], records: Block[]): void;
}>("encode/footer");

/** Flechette takes what lies past the end for zeros, so a damaged length would have it fill memory with them. */
export const bounded = (bytes: Uint8Array): Uint8Array =>
  new Proxy(bytes, {
    get(target, key) {
      const value: unknown = Reflect.get(target, key);
      if (value === undefined) throw new Error("its metadata points outside itself");
      return typeof value === "function" ? value.bind(target) : value;
    },
  });

/** Arrow's numbers for its types. Flechette and Apache Arrow both use them, and give a dictionary -1. */
export const TYPE = {
  Dictionary: -1,
  Null: 1,
  Int: 2,
  Float: 3,
  Binary: 4,
  Utf8: 5,
  Bool: 6,
  Decimal: 7,
  Date: 8,
  Time: 9,
  Timestamp: 10,
  Interval: 11,
  List: 12,
  Struct: 13,
  Union: 14,
  FixedSizeBinary: 15,
  FixedSizeList: 16,
  Map: 17,
  Duration: 18,
  LargeBinary: 19,
  LargeUtf8: 20,
  LargeList: 21,
  RunEndEncoded: 22,
  BinaryView: 23,
  Utf8View: 24,
  ListView: 25,
  LargeListView: 26,
} as const;

/** By Arrow's number for each. */
export const TIME_UNITS = ["second", "milli", "micro", "nano"] as const;
