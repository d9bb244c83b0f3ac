import type { ColumnBatch, Vector } from "../../columns/batch.js";
import { isJoined, joinedEntry } from "../../columns/dictionary.js";
import { layoutOf } from "../../columns/types.js";
import { sampledBytes } from "../../columns/value-bytes.js";
import type { Value } from "../../columns/value.js";
import { allocate, VectorBuilder } from "../../columns/vector-builder.js";
import { constantVector } from "../../columns/vector.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { references } from "../../expressions/traversal.js";
import { isDeterministic } from "../calls/determinism.js";
import { withinMemory } from "../scalar/size-limits.js";
import { CodeBuilder } from "./code-builder.js";
import { type DictionaryAccess, memoize, singleColumnParts } from "./dictionary-memo.js";
import { Emitter } from "./emitter.js";
import { NEVER, orNull } from "./operand.js";
import { emitTruth } from "./truth.js";
import { overWholeDictionary } from "./whole-dictionary.js";

/**
 * Computes one column from a batch of `input`, in one loop over the rows with no vectors in between. The loop stops
 * early once its values take `mostBytes`, so the vector may hold only the first rows. Compile once for each task:
 * `rand` and its like carry on from one batch to the next.
 */
export function compileColumn(
  expression: Expression,
  input: readonly Attribute[],
  environment: Environment,
): (batch: ColumnBatch, mostBytes?: number) => Vector {
  if (expression.kind === "literal") return ({ length }) => constantVector(expression.type, expression.value, length);
  const position = expression.kind === "attribute" ? positionsOf(input).get(expression.id) : undefined;
  if (position !== undefined) return (batch) => batch.columns[position]!;
  const columns = columnsRead(expression, input);
  const evaluate = specializing<Vector>(expression, columns, environment, writeVector);
  const isOfOneString = columns.length === 1 && columns[0]!.attribute.type.kind === "string";
  return isOfOneString && isDeterministic(expression) ? overWholeDictionary(evaluate, columns[0]!.position) : evaluate;
}

/** Computes several columns for all the rows of a batch, however large they are. */
export function compileProjection(
  expressions: readonly Expression[],
  input: readonly Attribute[],
  environment: Environment,
): (batch: ColumnBatch) => ColumnBatch {
  const columns = expressions.map((expression) => compileColumn(expression, input, environment));
  return (batch) => ({ length: batch.length, columns: columns.map((column) => column(batch)) });
}

/** Finds the rows for which a condition is true, in ascending order. */
export function compilePredicate(
  condition: Expression,
  input: readonly Attribute[],
  environment: Environment,
): (batch: ColumnBatch) => Int32Array {
  return specializing(condition, columnsRead(condition, input), environment, writeSelection);
}

/** The code for batches that have nulls wherever they may, as `explain` prints it. */
export function generatedSource(
  expression: Expression,
  input: readonly Attribute[],
  use: "value" | "predicate",
): string {
  const columns = columnsRead(expression, input);
  const shapes = columns.map(({ attribute }) => (attribute.nullable ? HAS_NULLS : 0) | REPEATS);
  const emitter = new Emitter(new CodeBuilder(), { timeZone: "UTC", now: 0, partitionId: 0 }, []);
  writeFunction(emitter, expression, columns, shapes, use === "value" ? writeVector : writeSelection);
  return emitter.code.source();
}

interface Column {
  readonly attribute: Attribute;
  readonly position: number;
}

/** Writes the loop and the `return`. `kept` is set if the whole expression is computed by dictionary entry. */
type LoopWriter = (emitter: Emitter, expression: Expression, kept?: DictionaryAccess & { results: string }) => void;

// The bits of a vector's shape: what the code is specialized for.
const HAS_NULLS = 1;
const REPEATS = 2;
const JOINED = 4;
const BOXED = 8;
/** Past this many versions of one expression, further batches get the version that checks every column for nulls. */
const MAX_VERSIONS = 8;

const knownPositions = new WeakMap<readonly Attribute[], Map<number, number>>();

function positionsOf(input: readonly Attribute[]): Map<number, number> {
  if (!knownPositions.has(input)) knownPositions.set(input, new Map(input.map(({ id }, i) => [id, i])));
  return knownPositions.get(input)!;
}

const columnsRead = (expression: Expression, input: readonly Attribute[]): Column[] =>
  [...references(expression)].flatMap((id) => {
    const position = positionsOf(input).get(id);
    return position === undefined ? [] : [{ attribute: input[position]!, position }];
  });

function specializing<R>(
  expression: Expression,
  columns: readonly Column[],
  environment: Environment,
  writeLoop: LoopWriter,
): (batch: ColumnBatch, mostBytes?: number) => R {
  const versions = new Map<string, (vectors: readonly Vector[], length: number, room: number) => R>();
  const kernels: unknown[] = [];
  return ({ columns: all, length }, mostBytes = Infinity) => {
    let vectors = columns.map(({ position }) => all[position]!);
    let shapes = vectors.map((vector) => shapeOf(vector, length));
    if (versions.size >= MAX_VERSIONS && !versions.has(shapes.join())) {
      const present = new Uint8Array(length).fill(1);
      vectors = vectors.map((vector) => ({ ...vector, valid: vector.valid ?? present }));
      shapes = shapes.map((shape) => HAS_NULLS | (shape & (JOINED | BOXED)));
    }
    const key = shapes.join();
    if (!versions.has(key)) {
      const emitter = new Emitter(new CodeBuilder(), environment, kernels);
      writeFunction(emitter, expression, columns, shapes, writeLoop);
      versions.set(key, emitter.code.build());
    }
    return withinMemory(environment.memory, () => versions.get(key)!(vectors, length, mostBytes));
  };
}

const shapeOf = ({ values, valid, dictionary }: Vector, length: number): number =>
  (Array.isArray(values) ? BOXED : 0) |
  (valid ? HAS_NULLS : 0) |
  (dictionary && dictionary.length * 2 <= length ? REPEATS : 0) |
  (dictionary && isJoined(dictionary) ? JOINED : 0);

function writeFunction(
  emitter: Emitter,
  expression: Expression,
  columns: readonly Column[],
  shapes: readonly number[],
  writeLoop: LoopWriter,
): void {
  const { code } = emitter;
  code.block(
    "return function evaluate(vectors, length, room)",
    () => {
      const dictionaries = new Map<number, DictionaryAccess>();
      columns.forEach(({ attribute: { id, type } }, n) => {
        // Code with the same source is shared, so the name tells the kinds of array apart and keeps each load monomorphic.
        const values = `${shapes[n]! & BOXED ? "objects" : layoutOf(type)}Values${n}`;
        code.line(`const { values: ${values}, valid: valid${n}, dictionary: dictionary${n} } = vectors[${n}];`);
        const stored = `${values}[i]`;
        const isNull = type.kind === "null" ? "true" : shapes[n]! & HAS_NULLS ? `valid${n}[i] === 0` : NEVER;
        const text =
          shapes[n]! & JOINED
            ? `${code.constant(joinedEntry, "entry")}(dictionary${n}, ${stored})`
            : `dictionary${n}[${stored}]`;
        const value = type.kind === "string" ? text : type.kind === "boolean" ? `(${stored} === 1)` : stored;
        emitter.scope.set(id, { value, isNull });
        if (type.kind !== "string" || !(shapes[n]! & REPEATS)) return;
        const entry = isNull === NEVER ? stored : `${isNull} ? dictionary${n}.length : ${stored}`;
        dictionaries.set(id, { entry, entries: `dictionary${n}.length + 1` });
      });

      let kept: Parameters<LoopWriter>[2];
      for (const [part, id] of dictionaries.size > 0 ? singleColumnParts(expression) : []) {
        const access = dictionaries.get(id);
        if (!access) continue;
        const results = memoize(emitter, part, access);
        if (part === expression) kept = { ...access, results };
      }
      writeLoop(emitter, expression, kept);
    },
    ";",
  );
}

const EACH_ROW = "for (let i = 0; i < length; i++)";

const writeSelection: LoopWriter = (emitter, condition) => {
  const { code } = emitter;
  code.line("const rows = new Int32Array(length);");
  code.line("let count = 0;");
  code.block(EACH_ROW, () => {
    // No branch, so a condition that holds for half of the rows costs no mispredictions.
    code.line(`rows[count] = i; count += ${emitTruth(emitter, condition)};`);
  });
  code.line("return rows.subarray(0, count);");
};

const writeVector: LoopWriter = (emitter, expression, kept) => {
  const { code } = emitter;
  const layout = layoutOf(expression.type);
  const keepsCodes = layout === "dictionary" && kept !== undefined;
  if (layout === "objects" || (layout === "dictionary" && !keepsCodes)) return writeThroughBuilder(emitter, expression);

  code.line(`const out = new ${allocate(layout, 0).constructor.name}(length);`);
  code.line(`let valid = null${layout === "integer" ? ", large = null" : ""};`);
  code.block(EACH_ROW, () => {
    const { value, isNull } = emitter.emit(expression);
    if (isNull !== NEVER) code.line(`if (${isNull}) (valid ??= new Uint8Array(length).fill(1))[i] = 0; else`);
    if (layout === "integer") code.line(`if (typeof ${value} === "bigint") (large ??= []).push([i, ${value}]); else`);
    code.line(`out[i] = ${keepsCodes ? kept.entry : layout === "bytes" ? `+${value}` : value};`);
    if (!keepsCodes) return;
    const firstRows = `{ values: out.subarray(0, i + 1), valid: valid && valid.subarray(0, i + 1), dictionary: ${kept.results} }`;
    code.line(`if ((room -= ${value}.length) < 0) return ${firstRows};`);
  });
  const values = layout === "integer" ? `large ? ${code.constant(withLarge, "withLarge")}(out, large) : out` : "out";
  code.line(`return { values: ${values}, valid, dictionary: ${keepsCodes ? kept.results : null} };`);
};

function writeThroughBuilder(emitter: Emitter, expression: Expression): void {
  const { code } = emitter;
  code.line(
    `const out = new ${code.constant(VectorBuilder, "Builder")}(${code.constant(expression.type, "type")}, length);`,
  );
  code.block(EACH_ROW, () => {
    code.line(`const made = ${orNull(emitter.emit(expression))};`);
    code.line("out.append(made);");
    code.line(`if ((room -= ${code.constant(sampledBytes, "bytesOf")}(made)) < 0) break;`);
  });
  code.line("return out.finish();");
}

function withLarge(small: Float64Array, large: readonly (readonly [number, bigint])[]): Value[] {
  const values: Value[] = Array.from(small);
  for (const [row, value] of large) values[row] = value;
  return values;
}
