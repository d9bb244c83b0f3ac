import { isNamedCompressed } from "../../../base/files/splits.js";
import { fromSplits, runPartitions } from "../../../core/rdd/primitives.js";
import type { Schema } from "../../columns/data-type.js";
import type { FileFormat, OpenRequest } from "../file-format.js";
import { corruptColumn } from "../textual/bad-rows.js";
import { noteSink } from "../textual/notes.js";
import { jsonReadOptions, type JsonReadOptions, jsonWriteOptions } from "./json-options.js";
import { scanJson } from "./json-scan.js";
import { surveyJson } from "./json-survey.js";
import { jsonWriter } from "./json-writer.js";
import { absorb, emptyShape, findMaps, needsMeasuring, type Shape, shapeFields } from "./shape.js";

export const jsonFormat: FileFormat = {
  async open(request) {
    const options = jsonReadOptions(request.options, request.timeZone);
    const inferred = request.schema === undefined;
    const schema = request.schema ?? (await infer(request, options));
    // Otherwise a column of that name is data, which an earlier run may have saved.
    const marksRows = !inferred || options.mode === "PERMISSIVE";
    const raw = marksRows ? corruptColumn(schema, options.columnNameOfCorruptRecord) : -1;
    const sink = noteSink(request.context);
    return {
      schema,
      expansion: request.files.some(isNamedCompressed) ? 5 : 0.7,
      reader: ({ columns }) => scanJson({ options, schema, inferred, raw, columns }, sink),
    };
  },

  prepareWrite(request) {
    const options = jsonWriteOptions(request.options, request.timeZone);
    return { extension: ".json", compression: options.compression, writer: jsonWriter(request.schema, options) };
  },
};

async function infer({ context, partitions, files }: OpenRequest, options: JsonReadOptions): Promise<Schema> {
  const name = "infer JSON schema";
  const survey = async (measure: boolean): Promise<Shape> => {
    const parts = await runPartitions(fromSplits(context, name, [...partitions], surveyJson(options, measure)), {
      name,
    });
    const whole = emptyShape();
    for (const part of parts.flat()) absorb(whole, part, true);
    findMaps(whole);
    return whole;
  };
  const first = await survey(options.prefersDecimal ?? false);
  return shapeFields(needsMeasuring(first) ? await survey(true) : first, options, (code, path, text) => {
    const where = files.length === 1 ? files[0]!.path : `${files[0]!.path} and the files read with it`;
    context.warn(code, `Column "${path}" of ${where} ${text}.`);
  });
}
