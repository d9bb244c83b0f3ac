import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { DataType } from "../../columns/data-type.js";
import { longAfter } from "../../columns/marks.js";
import { answeringTo } from "../../columns/name-matching.js";
import { sqlTypeName, typeName } from "../../columns/type-names.js";
import { INT, NULL, STRING, typesEqual } from "../../columns/types.js";
import { canCast } from "../../expressions/coercion.js";
import { lambda, literal } from "../../expressions/constructors.js";
import type { Environment } from "../../expressions/environment.js";
import type { Call, Cast, Expression, Extension } from "../../expressions/expression.js";
import { coreNode } from "../../expressions/traversal.js";
import { type Form, type FunctionDefinition, refuse } from "../scalar/definition.js";
import { describeParameters, parameterAt, takesCount, targetTypes } from "../scalar/matching.js";
import { findFunction, functionNames } from "../scalar/registry.js";
import { isFoldable } from "./determinism.js";
import { argumentOf } from "./evaluate.js";

/** For the constants that decide a type, such as a scale or a field's name. None of them depends on the clock. */
const ANALYSIS: Environment = { timeZone: "UTC", now: 0, partitionId: 0 };

/** A call of a built-in function, with its arguments coerced. Throws an AnalysisError if no form takes them. */
export function call<X extends Extension = never>(spelling: string, given: readonly Expression<X>[]): Call<X> {
  const name = spelling.toLowerCase();
  const definition = definitionOf(name);
  const candidates = definition.forms.flatMap((form, index) => {
    if (!takesCount(form, given.length) || !given.every((arg, i) => suits(arg, form, i))) return [];
    const args = [...given, ...form.parameters.slice(given.length).flatMap(({ fallback }) => fallback?.() ?? [])];
    const targets = targetTypes(
      form,
      args.map((arg) => argumentOf(arg, ANALYSIS)),
    );
    return targets ? [{ form, index, args, targets }] : [];
  });
  const exact = candidates.find(({ args, targets }) => args.every(({ type }, i) => typesEqual(type, targets[i]!)));
  const { form, index, args, targets } = exact ?? candidates[0] ?? refuseCall(name, definition, given);

  const coerced = args.map((arg, i) => coerce<X>(arg, targets[i]!));
  const described = coerced.map((arg) => argumentOf(arg, ANALYSIS));
  const type = longAfter(args, "of" in form.result ? form.result.of(targets, described) : form.result);
  const isAnyNullable = coerced.some((arg, i) => arg.nullable && !parameterAt(form, i).seesNull);
  const node: Call<X> = { kind: "call", name, args: coerced, type, nullable: form.nullable(described, isAnyNullable) };
  return index === 0 ? node : { ...node, form: index };
}

function definitionOf(name: string): FunctionDefinition {
  return (
    findFunction(name) ??
    refuse(`There is no function "${name}".${didYouMean(name, functionNames())}`, "UNRESOLVED_ROUTINE")
  );
}

function suits<X extends Extension>(arg: Expression<X>, form: Form, position: number): boolean {
  const parameter = parameterAt(form, position);
  if ((arg.kind === "lambda") !== (parameter.lambda !== undefined)) return false;
  return parameter.passing !== "constant" || isFoldable(arg);
}

function refuseCall(name: string, { forms }: FunctionDefinition, args: readonly Extension[]): never {
  const usages = new Set(forms.map((form) => `(${describeParameters(form)})`));
  const advice = `It takes ${[...usages].join(" or ")}.`;
  if (!forms.some((form) => takesCount(form, args.length))) {
    refuse(`"${name}" cannot take ${args.length} argument${args.length === 1 ? "" : "s"}. ${advice}`, "WRONG_NUM_ARGS");
  }
  const shown = args.slice(0, 12).map((arg) => (arg.kind === "lambda" ? "lambda -> " : "") + typeName(arg.type));
  refuse(`"${name}" cannot take (${shown.join(", ")}${args.length > shown.length ? ", ..." : ""}). ${advice}`);
}

/**
 * The types of the parameters of the lambda at `position`, which declares `arity` of them.
 * `args` holds the call's other arguments, with `undefined` for each lambda.
 */
export function lambdaParameterTypes<X extends Extension = never>(
  name: string,
  args: readonly (Expression<X> | undefined)[],
  position: number,
  arity: number,
): DataType[] {
  const definition = definitionOf(name.toLowerCase());
  const form = definition.forms.find(({ parameters }) => parameters[position]?.lambda);
  if (!form) refuse(`"${name}" takes no lambda as argument ${position + 1}.`, "INVALID_LAMBDA_FUNCTION_CALL");
  const standIns = args.map((arg) => arg ?? lambda([], literal(null, NULL)));
  const fits = takesCount(form, args.length) && standIns.every((arg, i) => suits(arg, form, i));
  const targets = fits
    ? targetTypes(
        form,
        standIns.map((arg) => argumentOf(arg, ANALYSIS)),
      )
    : undefined;
  const { types, least } = form.parameters[position]!.lambda!;
  const offered = types(targets ?? refuseCall(name, definition, standIns));
  if (arity < least || arity > offered.length) {
    const wanted = least === offered.length ? least : `${least} or ${offered.length}`;
    refuse(
      `The lambda given to "${name}" must have ${wanted} parameters, not ${arity}.`,
      "INVALID_LAMBDA_FUNCTION_CALL",
    );
  }
  return offered.slice(0, arity);
}

/** The user's CAST, or TRY_CAST if it is `lenient`. */
export function cast<X extends Extension = never>(child: Expression<X>, type: DataType, lenient = false): Cast<X> {
  if (!canCast(child.type, type)) {
    throw new AnalysisError("DATATYPE_MISMATCH", `${sqlTypeName(child.type)} cannot be cast to ${sqlTypeName(type)}.`);
  }
  return { kind: "cast", child, type, lenient, nullable: child.nullable || lenient || child.type.kind === "variant" };
}

/** An implicit cast, or the expression itself if it has the type already. */
export function coerce<X extends Extension = never>(child: Expression<X>, type: DataType): Expression<X> {
  const node = coreNode(child);
  if (typesEqual(child.type, type)) return child;
  if (node?.kind === "lambda") return lambda(node.parameters, coerce(node.body, type));
  if (node?.kind === "literal" && node.value === null) return literal(null, type);
  return { ...cast(child, type), implicit: true };
}

/** `parent.name`: a field of a struct, that field of each struct in an array, or a map's value for that key. */
export function field<X extends Extension = never>(parent: Expression<X>, name: string): Expression<X> {
  const { type } = parent;
  if (type.kind === "map") return call<X>("getitem", [parent, literal(name, STRING)]);
  const holder = type.kind === "array" ? type.element : type;
  if (holder.kind !== "struct") {
    refuse(`A value of type ${typeName(type)} has no field "${name}".`, "INVALID_EXTRACT_BASE_FIELD_TYPE");
  }
  const names = holder.fields.map((member) => member.name);
  const matches = answeringTo(holder.fields, name);
  if (matches.length === 0) {
    refuse(`There is no field "${name}" in ${typeName(holder)}.${didYouMean(name, names)}`, "FIELD_NOT_FOUND");
  }
  if (matches.length > 1) {
    refuse(`More than one field of ${typeName(holder)} is called "${name}".`, "AMBIGUOUS_REFERENCE_TO_FIELDS");
  }
  return call<X>("getfield", [parent, literal(holder.fields.indexOf(matches[0]!), INT)]);
}
