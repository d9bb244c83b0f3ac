import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { DataType } from "../../columns/data-type.js";
import { layoutOf, variesInSize } from "../../columns/types.js";
import type { Environment } from "../../expressions/environment.js";
import type { Attribute, Call, Cast, Expression } from "../../expressions/expression.js";
import { isFoldable } from "../calls/determinism.js";
import { evaluateConstant, formOf, kernelOf, slotsOf, zoneOf } from "../calls/evaluate.js";
import { userKernel } from "../calls/user-function.js";
import { casterFor, unchanged } from "../scalar/casts.js";
import type { Shortcut } from "../scalar/definition.js";
import { castShortcut } from "../scalar/shortcuts.js";
import { checkResult } from "../scalar/size-limits.js";
import type { CodeBuilder } from "./code-builder.js";
import { emitControl } from "./control-flow.js";
import { NEVER, type Operand, orNull } from "./operand.js";

/** Writes the statements that compute an expression for one row. */
export class Emitter {
  /** How the code reads each attribute that is in scope. */
  readonly scope = new Map<number, Operand>();
  /** Nodes whose code is wrapped in something else, which calls `compute` at most once. */
  readonly wrappers = new Map<Expression, (compute: () => Operand) => Operand>();
  #kernelsUsed = 0;
  #insideConstant = false;

  /**
   * @param kernels By order of appearance. All versions of an expression's code share them, since some have state.
   */
  constructor(
    readonly code: CodeBuilder,
    private readonly environment: Environment,
    private readonly kernels: unknown[],
  ) {}

  emit(node: Expression): Operand {
    const wrapper = this.wrappers.get(node);
    return wrapper ? wrapper(() => this.#compute(node)) : this.#compute(node);
  }

  /** Declares a result that starts as null. Its value starts as a number if it will be one, so it is never boxed. */
  declare(type: DataType): Operand {
    const [value, isNull] = [this.code.name("value"), this.code.name("isNull")];
    this.code.line(`let ${value} = ${zeroOf(type)}, ${isNull} = true;`);
    return { value, isNull };
  }

  assign(target: Operand, source: Operand): void {
    this.code.line(`${target.value} = ${source.value}; ${target.isNull} = ${source.isNull};`);
  }

  #compute(node: Expression): Operand {
    switch (node.kind) {
      case "attribute":
        return this.scope.get(node.id) ?? unbound(node);
      case "literal":
        return node.value === null
          ? { value: zeroOf(node.type), isNull: "true" }
          : { value: this.code.constant(node.value), isNull: NEVER };
      case "lambda":
        return this.#function(node.parameters, node.body);
      case "cast":
        return this.#cast(node);
      case "udf": {
        const kernel = this.#kernel("udf", () => userKernel(node, this.environment));
        return this.#result(`${kernel}(${node.args.map((arg) => orNull(this.emit(arg))).join(", ")})`, true);
      }
      case "call": {
        if (!this.#insideConstant && isCostlyConstant(node)) return this.#once(node);
        const { control } = formOf(node);
        return control ? emitControl(this, control, node) : this.#call(node);
      }
    }
  }

  /** A constant that the optimizer left alone is computed when the first row needs it, and kept for the others. */
  #once(node: Call): Operand {
    const cell = this.#kernel("once", () => ({ value: undefined }));
    this.#insideConstant = true;
    this.code.block(`if (${cell}.value === undefined)`, () =>
      this.code.line(`${cell}.value = ${orNull(this.#compute(node))};`),
    );
    this.#insideConstant = false;
    return this.#result(`${cell}.value`, true);
  }

  #cast(node: Cast): Operand {
    const { child, type, lenient } = node;
    const convert = casterFor(child.type, type, zoneOf(node, this.environment), lenient);
    if (convert === unchanged) return this.emit(child);
    const kernel = this.code.constant(convert, `${child.type.kind}_to_${type.kind}`);
    return this.#unlessNull([{ emit: () => this.emit(child), strict: true }], type, ([value]) =>
      this.#exactResult(
        castShortcut(child.type, type, value!),
        kernel,
        [value!],
        lenient || child.type.kind === "variant",
      ),
    );
  }

  #call(node: Call): Operand {
    const { inline, shortcut, partial } = formOf(node);
    const slots = slotsOf(node).map(({ parameter, args }) => {
      const strict = !parameter.seesNull;
      const isRest = parameter.occurs === "rest";
      if (parameter.passing === "constant" && isRest) {
        // One array for all rows, however long an IN list is.
        const all = (): unknown => args.map((arg) => evaluateConstant(arg, this.environment));
        return {
          isRest: false,
          steps: [{ strict, emit: () => ({ value: this.#kernel("list", all), isNull: NEVER }) }],
        };
      }
      const emit = (arg: Expression): Operand =>
        parameter.passing === "lazy" ? this.#function([], arg) : this.emit(arg);
      return { isRest, steps: args.map((arg) => ({ strict, emit: () => emit(arg) })) };
    });
    return this.#unlessNull(
      slots.flatMap(({ steps }) => steps),
      node.type,
      (values) => {
        const passed = slots.flatMap(({ isRest, steps }) => {
          const own = values.splice(0, steps.length);
          return isRest ? `[${own.join(", ")}]` : own;
        });
        const types = node.args.map(({ type }) => type);
        const operator = inline?.(types, ...passed);
        if (operator !== undefined) return this.#result(operator, partial);
        const kernel = this.#kernel(hintFor(node), () => kernelOf(node, this.environment));
        const result = this.#exactResult(shortcut?.(types, node.type, ...passed), kernel, passed, partial);
        if (variesInSize(node.type)) {
          const [check, name] = [this.code.constant(checkResult, "checkSize"), this.code.constant(node.name, "name")];
          this.code.line(`${check}(${result.value}, ${name});`);
        }
        return result;
      },
    );
  }

  /** Evaluates arguments from left to right, and gives null as soon as a strict one is null. */
  #unlessNull(steps: readonly Step[], type: DataType, finish: (values: string[]) => Operand): Operand {
    const values: string[] = [];
    const next = (): string => {
      const { emit, strict } = steps[values.length]!;
      const operand = emit();
      values.push(strict ? operand.value : orNull(operand));
      return strict ? operand.isNull : NEVER;
    };
    let isNull = NEVER;
    while (values.length < steps.length && isNull === NEVER) isNull = next();
    if (isNull === NEVER) return finish(values);

    const result = this.declare(type);
    const label = this.code.name("unlessNull");
    this.code.block(`${label}:`, () => {
      const leaveIf = (test: string): void =>
        test === NEVER ? undefined : this.code.line(`if (${test}) break ${label};`);
      leaveIf(isNull);
      while (values.length < steps.length) leaveIf(next());
      this.assign(result, finish(values));
    });
    return result;
  }

  #function(parameters: readonly Attribute[], body: Expression): Operand {
    const names = parameters.map(({ id }) => {
      const value = this.code.name("item");
      this.scope.set(id, { value, isNull: `${value} === null` });
      return value;
    });
    const name = this.code.name("lambda");
    this.code.block(
      `const ${name} = (${names.join(", ")}) =>`,
      () => this.code.line(`return ${orNull(this.emit(body))};`),
      ";",
    );
    return { value: name, isNull: NEVER };
  }

  #result(source: string, mayBeNull: boolean): Operand {
    const value = this.code.name("value");
    this.code.line(`const ${value} = ${source};`);
    return { value, isNull: mayBeNull ? `${value} === null` : NEVER };
  }

  /** Calls a kernel, but only where the shortcut, if there is one, is not exact. */
  #exactResult(shortcut: Shortcut | undefined, kernel: string, args: readonly string[], mayBeNull: boolean): Operand {
    const call = `${kernel}(${args.join(", ")})`;
    if (!shortcut) return this.#result(call, mayBeNull);
    const areNumbers = args.map((arg) => `typeof ${arg} === "number"`).join(" && ");
    // 1e99 is beyond every bound. `NaN` would do, but it is a variable, and V8 would box the result to match it.
    const quick = this.#result(`${areNumbers} ? ${shortcut.source} : 1e99`, false).value;
    return this.#result(`Math.abs(${quick}) < ${shortcut.below} ? ${quick} : ${call}`, mayBeNull);
  }

  #kernel(hint: string, make: () => unknown): string {
    return this.code.constant((this.kernels[this.#kernelsUsed++] ??= make()), hint);
  }
}

const isCostlyConstant = (node: Call): boolean =>
  [node, ...node.args].some(({ type }) => variesInSize(type)) && isFoldable(node);

interface Step {
  readonly emit: () => Operand;
  readonly strict: boolean;
}

const OPERATOR_WORDS: Readonly<Record<string, string>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "remainder",
  "=": "equal",
  "!": "not",
  "<": "less",
  ">": "greater",
  "&": "and",
  "|": "or",
  "^": "xor",
  "~": "invert",
};

/** Names a kernel after its function and its first argument, so that different kernels get different call sites. */
const hintFor = ({ name, args }: Call): string =>
  `${name.replace(/\W/g, (sign) => OPERATOR_WORDS[sign] ?? "")}_${args[0]?.type.kind ?? "of"}`;

function zeroOf(type: DataType): string {
  const layout = layoutOf(type);
  return layout === "bytes" ? "false" : layout === "dictionary" ? '""' : layout === "objects" ? "null" : "0";
}

function unbound({ name, id }: Attribute): never {
  throw new AnalysisError("MISSING_ATTRIBUTES", `The column ${name}#${id} is not among the inputs of its expression.`);
}
