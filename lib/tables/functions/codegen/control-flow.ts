import type { DataType } from "../../columns/data-type.js";
import type { Call, Expression } from "../../expressions/expression.js";
import type { Form } from "../scalar/definition.js";
import type { CodeBuilder } from "./code-builder.js";
import { either, isTrue, NEVER, type Operand } from "./operand.js";

/** What this file needs of the emitter that calls it. */
interface Emitter {
  readonly code: CodeBuilder;
  emit(node: Expression): Operand;
  declare(type: DataType): Operand;
  assign(target: Operand, source: Operand): void;
}

/** Writes the functions that skip some of their arguments. Long chains stay flat, so their size is not limited. */
export function emitControl(emitter: Emitter, control: NonNullable<Form["control"]>, node: Call): Operand {
  switch (control) {
    case "and":
    case "or":
      return emitConnective(emitter, node, control === "or");
    case "case":
      return emitCase(emitter, node);
    case "coalesce":
      return emitCoalesce(emitter, node);
    case "isnull":
    case "isnotnull":
      return { value: `(${control === "isnull" ? "" : "!"}(${emitter.emit(node.args[0]!).isNull}))`, isNull: NEVER };
  }
}

/** Three-valued logic: one `decisive` operand settles the result, even if the other is null. */
function emitConnective(emitter: Emitter, { args }: Call, decisive: boolean): Operand {
  const { code } = emitter;
  const isOpen = ({ value, isNull }: Operand): string => either(isNull, decisive ? `!${value}` : value);
  const left = emitter.emit(args[0]!);
  const result = { value: code.name("value"), isNull: code.name("isNull") };
  let isNull = NEVER;
  code.line(`let ${result.value} = ${decisive}, ${result.isNull} = false;`);
  code.block(`if (${isOpen(left)})`, () => {
    const right = emitter.emit(args[1]!);
    isNull = either(left.isNull, right.isNull);
    if (isNull === NEVER) code.line(`${result.value} = ${right.value};`);
    else code.block(`if (${isOpen(right)})`, () => emitter.assign(result, { value: String(!decisive), isNull }));
  });
  return isNull === NEVER ? { ...result, isNull } : result;
}

function emitCase(emitter: Emitter, { args, type }: Call): Operand {
  const { code } = emitter;
  const result = emitter.declare(type);
  const label = code.name("chosen");
  let mayBeNull = args.length % 2 === 0;
  const choose = (position: number): void => {
    const branch = emitter.emit(args[position]!);
    mayBeNull ||= branch.isNull !== NEVER;
    emitter.assign(result, branch);
  };
  code.block(`${label}:`, () => {
    for (let i = 0; i + 1 < args.length; i += 2) {
      code.block(`if (${isTrue(emitter.emit(args[i]!))})`, () => {
        choose(i + 1);
        code.line(`break ${label};`);
      });
    }
    if (args.length % 2 === 1) choose(args.length - 1);
  });
  return mayBeNull ? result : { ...result, isNull: NEVER };
}

function emitCoalesce(emitter: Emitter, { args, type }: Call): Operand {
  const { code } = emitter;
  const result = emitter.declare(type);
  const label = code.name("found");
  let mayBeNull = true;
  code.block(`${label}:`, () => {
    for (const arg of args) {
      const candidate = emitter.emit(arg);
      mayBeNull &&= candidate.isNull !== NEVER;
      emitter.assign(result, candidate);
      code.line(`if (!${result.isNull}) break ${label};`);
    }
  });
  return mayBeNull ? result : { ...result, isNull: NEVER };
}
