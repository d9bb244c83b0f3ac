import { TYPE } from "../binary/flechette.js";
import type { ArrowArray, ArrowField, ArrowType } from "./arrays.js";

// The apache-arrow package holds the same buffers as Flechette, under other names. Lineal does not depend on it.

interface ApacheField {
  readonly name: string;
  readonly metadata: Map<string, string>;
  readonly type: {
    readonly typeId: number;
    readonly isSigned?: boolean;
    readonly listSize?: number;
    readonly byteWidth?: number;
    readonly children?: readonly ApacheField[] | null;
    readonly dictionary?: ApacheField["type"];
    readonly indices?: ApacheField["type"];
  };
}

interface ApacheData {
  readonly length: number;
  readonly nullCount: number;
  /** A slice cuts every buffer but those of bits, which it notes here. */
  readonly offset: number;
  readonly nullBitmap?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly valueOffsets?: Int32Array | BigInt64Array;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly children: readonly ApacheData[];
  readonly dictionary?: { readonly data: readonly ApacheData[] };
}

export interface ApacheTable {
  readonly schema: { readonly fields: readonly ApacheField[] };
  readonly batches: readonly { readonly data: ApacheData }[];
}

export function fromApache({ schema, batches }: ApacheTable): { field: ArrowField; arrays: ArrowArray[] }[] {
  const dictionaries = new Map<object, ArrowArray["dictionary"]>();
  function arrayOf(data: ApacheData): ArrowArray {
    const { length, nullCount, values, dictionary } = data;
    if (dictionary && !dictionaries.has(dictionary))
      dictionaries.set(dictionary, { data: dictionary.data.map(arrayOf) });
    return {
      ...{ length, nullCount, values, validity: data.nullBitmap, firstBit: data.offset, offsets: data.valueOffsets },
      data: data.variadicBuffers,
      children: data.children.map(arrayOf),
      dictionary: dictionary && dictionaries.get(dictionary),
    };
  }
  return schema.fields.map((field, i) => ({
    field: fieldOf(field),
    arrays: batches.flatMap(({ data }) => (data.length > 0 ? arrayOf(data.children[i]!) : [])),
  }));
}

const fieldOf = ({ name, type, metadata }: ApacheField): ArrowField => ({
  name,
  type: typeOf(type),
  nullable: true,
  metadata,
});

function typeOf(type: ApacheField["type"]): ArrowType {
  const { typeId, isSigned, listSize, byteWidth, children, dictionary, indices } = type;
  const stride = listSize ?? byteWidth;
  const renamed = {
    typeId,
    signed: isSigned,
    children: children?.map(fieldOf),
    ...(stride !== undefined && { stride }),
  };
  const entries = typeId === TYPE.Dictionary && { dictionary: typeOf(dictionary!), indices: typeOf(indices!) };
  return { ...type, ...renamed, ...entries } as ArrowType; // The other properties have the same names.
}
