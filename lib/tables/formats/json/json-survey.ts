import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import { authorshipOf } from "../textual/authorship.js";
import { BadRows, CORRUPT_RECORD } from "../textual/bad-rows.js";
import { Charset } from "../textual/charset.js";
import { inspectText } from "../textual/text-source.js";
import type { JsonReadOptions } from "./json-options.js";
import { ANY_TEXT, INEXACT_OR_WHOLE, jsonFrames, LONG_OR_WHOLE, recordParser } from "./json-records.js";
import { Refusal } from "./json-value.js";
import { emptyShape, type Shape, shapeObserver } from "./shape.js";

/**
 * The task of the inference job. With `measure`, it counts the digits of every number, which is slower. It yields an
 * empty batch now and then, so that it can be cancelled.
 */
export const surveyJson = remote(
  module,
  (options: JsonReadOptions, measure: boolean) =>
    async function* (splits: readonly FileSplit[], task: Task): AsyncGenerator<Shape[]> {
      const { mode = "FAILFAST", samplingRatio = 1 } = options;
      const shape = emptyShape();
      let credit = 1;
      for (const split of splits) {
        const source = await inspectText(split.file, options.encoding);
        const { writtenByLineal } = authorshipOf(split.file.path);
        const observe = shapeObserver(options, writtenByLineal);
        const needsCare = measure ? ANY_TEXT : writtenByLineal ? INEXACT_OR_WHOLE : LONG_OR_WHOLE;
        const parse = recordParser(new Charset(source), options, needsCare);
        for await (const frames of jsonFrames(source, split, options, task.meter)) {
          for (let index = 0; index < frames.starts.length; index++, credit += samplingRatio) {
            if (credit < 1) continue;
            credit--;
            try {
              for (const object of parse(frames, index)) observe(shape, object);
            } catch (error) {
              if (!(error instanceof Refusal)) throw error;
              const bad = { offset: frames.offset + frames.starts[index]!, reason: error.reason, required: false };
              if (mode === "FAILFAST") await new BadRows(source).report([bad]);
              if (mode === "PERMISSIVE") observe(shape, { [options.columnNameOfCorruptRecord ?? CORRUPT_RECORD]: "" });
            }
          }
          yield [];
        }
      }
      yield [shape];
    },
);
