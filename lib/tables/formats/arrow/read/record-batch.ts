import type { RecordBatch } from "@uwdata/flechette";
import { expandsTooFar, expansionLimit } from "../../../../base/files/compression/guards.js";
import type { FileInfo } from "../../../../base/files/contract.js";
import { expandZstdBlock } from "../../binary/blocks.js";
import { TYPE } from "../../binary/flechette.js";
import type { ArrowArray, ArrowType } from "../arrays.js";
import { expandLz4Frame } from "./lz4-frame.js";

/** The entries of each dictionary so far, by its id. */
export type Dictionaries = Map<number, NonNullable<ArrowArray["dictionary"]>>;

type Role = "validity" | "values" | "offsets" | "sizes" | "unused";

const LZ4_FRAME = 0;
const NOT_COMPRESSED = -1;
const METADATA_V5 = 4;

/** What a type's buffers hold, in the order in which they are stored. */
function rolesOf(type: ArrowType, version: number): Role[] {
  switch (type.typeId) {
    case TYPE.Null:
    case TYPE.RunEndEncoded:
      return [];
    case TYPE.Struct:
    case TYPE.FixedSizeList:
      return ["validity"];
    case TYPE.List:
    case TYPE.LargeList:
    case TYPE.Map:
      return ["validity", "offsets"];
    case TYPE.ListView:
    case TYPE.LargeListView:
      return ["validity", "offsets", "sizes"];
    case TYPE.Union:
      return new Array<Role>(1 + type.mode + Number(version < METADATA_V5)).fill("unused");
    default:
      return "offsets" in type ? ["validity", "offsets", "values"] : ["validity", "values"];
  }
}

/** Finds each column's buffers in a message's body. A column is decompressed only when it is asked for. */
export function arraysOf(
  file: FileInfo,
  message: { readonly batch: RecordBatch; readonly body: Buffer; readonly version: number },
  columns: readonly ArrowType[],
  dictionaries: Dictionaries,
): (() => Promise<ArrowArray>)[] {
  const { batch, body, version } = message;
  const [nodes, regions, variadic] = [batch.nodes.values(), batch.regions.values(), batch.variadic.values()];
  const next = <T>(items: Iterator<T>): T => {
    const item = items.next();
    if (item.done) throw new Error("a record batch does not fit the schema");
    return item.value;
  };

  async function bytesOf({ offset, length }: RecordBatch["regions"][number]): Promise<Buffer> {
    if (offset < 0 || length < 0 || offset + length > body.length) throw new Error("a buffer lies outside its message");
    const bytes = body.subarray(offset, offset + length);
    if (!batch.compression || length === 0) return bytes;
    const [size, stored] = [Number(bytes.readBigInt64LE()), bytes.subarray(8)];
    if (size === NOT_COMPRESSED) return stored;
    if (size > expansionLimit(file)) throw expandsTooFar(file);
    const whole =
      batch.compression.codec === LZ4_FRAME ? expandLz4Frame(stored, size) : await expandZstdBlock(file, stored);
    if (whole.length !== size) throw new Error(`a buffer holds ${whole.length} bytes and not ${size}`);
    return whole;
  }

  function locate(type: ArrowType): () => Promise<ArrowArray> {
    const node = next(nodes);
    const found = new Map(rolesOf(type, version).map((role) => [role, next(regions)]));
    const isView = type.typeId === TYPE.Utf8View || type.typeId === TYPE.BinaryView;
    const data = Array.from({ length: isView ? next(variadic) : 0 }, () => next(regions));
    const children = "children" in type ? type.children.map((child) => locate(child.type)) : [];
    const read = async (role: Role) => (found.has(role) ? bytesOf(found.get(role)!) : undefined);
    const Offsets = "offsets" in type && type.offsets.BYTES_PER_ELEMENT === 8 ? BigInt64Array : Int32Array;
    // The copy gives the numbers the alignment that a typed array needs.
    const numbers = (bytes?: Buffer) =>
      bytes && new Offsets(new Uint8Array(bytes).buffer, 0, Math.floor(bytes.length / Offsets.BYTES_PER_ELEMENT));
    return async () => ({
      ...node,
      validity: await read("validity"),
      values: await read("values"),
      offsets: numbers(await read("offsets")),
      sizes: numbers(await read("sizes")),
      data: await Promise.all(data.map(bytesOf)),
      children: await Promise.all(children.map((child) => child())),
      dictionary: type.typeId === TYPE.Dictionary ? dictionaries.get(type.id) : undefined,
    });
  }
  return columns.map(locate);
}
