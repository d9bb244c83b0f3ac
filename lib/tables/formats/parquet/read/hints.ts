import type { KeyValue } from "hyparquet";
import type { DataType } from "../../../columns/data-type.js";
import { dayTimeInterval } from "../../../columns/types.js";
import { bounded, flatBuffers, TIME_UNITS, TYPE } from "../../binary/flechette.js";
import type { TimeUnit } from "../../binary/times.js";
import { sparkRowType } from "../spark-schema.js";

/** What a writer's own schema, kept in the footer, says about a value that Parquet stores as a plain integer. */
export interface Hint {
  readonly type?: DataType;
  /** Microseconds, unless it is given. */
  readonly unit?: TimeUnit;
  /** For the fields of a struct, the element of a list, or the key and value of a map. */
  readonly children?: readonly Hint[];
}

/** pyarrow, pandas and Polars write this entry: an Arrow schema message in Base64. */
export const ARROW_KEY = "ARROW:schema";

/** Where the FlatBuffers tables of a message, a schema, a field and a duration keep these. */
const SLOTS = { header: 8, fields: 6, typeId: 8, type: 10, children: 14, unit: 4 };

export function rowHint(entries: readonly KeyValue[] = []): Hint {
  const spark = sparkRowType(entries);
  if (spark) return fromType(spark);
  const encoded = entries.find(({ key }) => key === ARROW_KEY)?.value;
  return encoded ? fromArrow(Buffer.from(encoded, "base64")) : {};
}

function fromType(type: DataType): Hint {
  if (type.kind === "array") return { children: [fromType(type.element)] };
  if (type.kind === "map") return { children: [fromType(type.key), fromType(type.value)] };
  return type.kind === "struct" ? { children: type.fields.map((field) => fromType(field.type)) } : { type };
}

/** Looks only for durations, since decoding the whole schema would fail for a type that is new or Polars' own. */
function fromArrow(message: Buffer): Hint {
  const { readObject, readVector, readOffset, readUint8, readInt16 } = flatBuffers();
  const fields = (bytes: Uint8Array, at: number): Hint[] => readVector(bytes, at, 4, field);
  function field(bytes: Uint8Array, at: number): Hint {
    const get = readObject(bytes, at);
    const [typeId, children] = [get(SLOTS.typeId, readUint8), get(SLOTS.children, fields, [])];
    if (typeId !== TYPE.Duration) return typeId === TYPE.Map ? (children[0] ?? {}) : { children };
    const unit = readObject(bytes, get(SLOTS.type, readOffset))(SLOTS.unit, readInt16, TIME_UNITS.indexOf("milli"));
    return { type: dayTimeInterval(), unit: TIME_UNITS[unit] };
  }
  const schema = readObject(message, message.readInt32LE(0) === -1 ? 8 : 4)(SLOTS.header, readOffset);
  return { children: readObject(bounded(message), schema)(SLOTS.fields, fields, []) };
}
