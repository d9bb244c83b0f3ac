import { inspect } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { nextBatchSize } from "../lineage/batches.js";
import type { StepKind } from "../lineage/node.js";
import type { ShuffleWriter } from "../shuffle/writers.js";

export interface Step {
  readonly kind: StepKind;
  readonly run: (record: unknown) => unknown;
}

/** Called with an error on its way out, and the position of the step that threw it. The shuffle comes last. */
type Blame = (position: number, error: unknown) => void;

/** Runs some steps over a batch in one loop, with nothing stored between them. */
export const fuse = (steps: readonly Step[], blame: Blame): ((batch: unknown[]) => Iterable<unknown[]>) =>
  compiled(steps, "batches")(steps, blame, notPair, nextBatchSize) as (batch: unknown[]) => Iterable<unknown[]>;

/** The same, straight into a shuffle. Once V8 has inlined the steps, the pairs that they return are never allocated. */
export function fuseInto(steps: readonly Step[], writer: ShuffleWriter, blame: Blame): (batch: unknown[]) => void {
  const loop = compiled(steps, "shuffle")(steps, blame, notPair, writer) as (batch: unknown[]) => void;
  let batches = 0;
  return (batch) => {
    loop(batch);
    if (++batches % MAX_PINNED_BATCHES === 0) writer.detachStrings();
  };
}

/** About 64 MB of text: how much input the few records that pass a filter may keep alive. */
const MAX_PINNED_BATCHES = 1024;

export function notPair(record: unknown): never {
  throw new UsageError(
    "NOT_A_PAIR",
    `This operator needs [key, value] pairs, but met ${inspect(record, { depth: 1, maxArrayLength: 5, maxStringLength: 80 })}. Make pairs first, with map or keyBy.`,
  );
}

type Ending = "batches" | "shuffle";
type LoopFactory = (...parts: unknown[]) => unknown;

const MAX_LOOPS = 512;
const loops = new Map<string, LoopFactory>();
let serial = 0;

/**
 * Each pipeline gets code of its own, so that every call in it has one target, which V8 can inline. The functions'
 * text is only the cache key, and the serial number keeps V8 from sharing the code of two loops that read alike.
 */
function compiled(steps: readonly Step[], ending: Ending): LoopFactory {
  const key = ending + steps.map(({ kind, run }) => `\0${kind}\0${Function.prototype.toString.call(run)}`).join("");
  let loop = loops.get(key);
  if (!loop) {
    if (loops.size === MAX_LOOPS) loops.clear();
    const parameters = ["steps", "blame", "notPair", ending === "shuffle" ? "writer" : "nextBatchSize"];
    loop = new Function(...parameters, `// loop ${serial++}\n${sourceOf(steps, ending)}`) as LoopFactory;
    loops.set(key, loop);
  }
  return loop;
}

const checkPair = (record: string): string =>
  `if (!Array.isArray(${record}) || ${record}.length !== 2) notPair(${record});`;

/** The code of one step: it applies `f` to `input` and runs `rest` for each `output`. */
const templates: Record<StepKind, (f: string, input: string, output: string, rest: string) => string> = {
  map: (f, input, output, rest) => `const ${output} = ${f}(${input}); ${rest}`,
  keyBy: (f, input, output, rest) => `const ${output} = [${f}(${input}), ${input}]; ${rest}`,
  filter: (f, input, output, rest) => `if (${f}(${input})) { const ${output} = ${input}; ${rest} }`,
  flatMap: (f, input, output, rest) => `for (const ${output} of ${f}(${input})) { ${rest} }`,
  mapValues: (f, input, output, rest) =>
    `${checkPair(input)} const ${output} = [${input}[0], ${f}(${input}[1])]; ${rest}`,
  flatMapValues: (f, input, output, rest) =>
    `${checkPair(input)} for (const value of ${f}(${input}[1])) { const ${output} = [${input}[0], value]; ${rest} }`,
};

function sourceOf(steps: readonly Step[], ending: Ending): string {
  const last = `record${steps.length}`;
  const emit =
    ending === "shuffle"
      ? `at = ${steps.length}; ${checkPair(last)} writer.add(${last}[0], ${last}[1]);`
      : `if (out.push(${last}) >= size) { size = nextBatchSize(out); yield out; out = []; }`;
  const body = steps.reduceRight(
    (rest, { kind }, i) =>
      `at = ${i}; ${templates[kind](`f${i}`, `record${i}`, `record${i + 1}`, `${rest} at = ${i};`)}`,
    emit,
  );
  const loop = `
    let at = 0;
    try {
      for (let i = 0; i < batch.length; i++) { const record0 = batch[i]; ${body} }
    } catch (error) {
      blame(at, error);
      throw error;
    }`;
  return `
    "use strict";
    ${steps.map((_, i) => `const f${i} = steps[${i}].run;`).join(" ")}
    ${
      ending === "shuffle"
        ? `return function (batch) { ${loop} };`
        : `let size = 1; return function* (batch) { let out = []; ${loop} if (out.length > 0) yield out; };`
    }`;
}
