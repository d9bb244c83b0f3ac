import type { Block, Table } from "@uwdata/flechette";
import { prepared } from "../../../../base/on-demand.js";
import { remote } from "../../../../core/closure/remote.js";
import type { ColumnBatch } from "../../../columns/batch.js";
import type { Schema } from "../../../columns/data-type.js";
import { bufferOf } from "../../binary/bytes.js";
import { flatBuilder, flechette, footerWriter } from "../../binary/flechette.js";
import type { WriterFactory } from "../../file-format.js";
import { MAGIC } from "../arrays.js";
import { arrowArray, arrowField } from "./columns.js";

/** Every message begins with a marker and the length of its header. The end of a stream is those two alone. */
const PREFIX = 8;
const END_OF_STREAM = Buffer.from([0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0]);

const headerLength = (message: Buffer): number => PREFIX + message.readInt32LE(4);

/** A whole stream: the schema, a record batch for each batch, and the mark of its end. */
export function encodeStream(schema: Schema, batches: readonly ColumnBatch[]): Buffer {
  const fields = schema.map(arrowField);
  const children = schema.map(({ name, type }, i) => ({
    type: fields[i]!.type,
    data: batches.map((batch) => arrowArray(batch.columns[i]!, type, name)),
  }));
  // The encoder reads only these parts of a table.
  return bufferOf(flechette().tableToIPC({ schema: { fields }, children } as unknown as Table, { format: "stream" })!);
}

/** The message with which a stream begins. */
export const encodeSchema = (schema: Schema): Buffer => encodeStream(schema, []).subarray(0, -PREFIX);

export const writeArrow = remote(module, (schema: Schema, form: "file" | "stream"): WriterFactory => (file) => {
  const opening = encodeSchema(schema);
  const blocks: Block[] = [];
  let offset = 0;
  async function append(bytes: Uint8Array): Promise<void> {
    await file.write(bytes);
    offset += bytes.length;
  }
  async function begin(): Promise<void> {
    if (offset === 0) await append(form === "file" ? Buffer.concat([MAGIC, Buffer.alloc(2), opening]) : opening);
  }
  return {
    async write(batch) {
      await begin();
      const message = encodeStream(schema, [batch]).subarray(opening.length, -PREFIX);
      blocks.push({
        offset,
        metadataLength: headerLength(message),
        bodyLength: message.length - headerLength(message),
      });
      await append(message);
    },
    async finish() {
      await begin();
      const parts: Uint8Array[] = [END_OF_STREAM];
      if (form === "file") {
        await prepared(flatBuilder, footerWriter);
        const builder = new (flatBuilder().Builder)({ write: (bytes) => parts.push(bytes) });
        footerWriter().writeFooter(builder, { fields: schema.map(arrowField) }, [], blocks);
      }
      await append(Buffer.concat(parts));
    },
  };
});
