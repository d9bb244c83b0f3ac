import type { DataType } from "../../columns/data-type.js";
import { typeName } from "../../columns/type-names.js";
import { commonType } from "../../expressions/coercion.js";
import type { Argument, Form, Parameter } from "./definition.js";

/** The parameter that takes the argument at a position. */
export const parameterAt = ({ parameters }: Form, position: number): Parameter<unknown> =>
  parameters[Math.min(position, parameters.length - 1)]!;

export function takesCount({ parameters }: Form, count: number): boolean {
  const required = parameters.filter(({ occurs, fallback }) => !occurs && !fallback).length;
  return count >= required && (count <= parameters.length || parameters.at(-1)?.occurs === "rest");
}

/** The types to which the arguments must be cast to fit a form, if they can. */
export function targetTypes(form: Form, args: readonly Argument[]): readonly DataType[] | undefined {
  if (form.coerce) return form.coerce(args);
  const shared = commonType(args.flatMap(({ type }, i) => parameterAt(form, i).share?.(type) ?? []));
  if (!shared) return undefined;
  const targets = args.map(({ type }, i) => parameterAt(form, i).accept(type, shared));
  return targets.every((type) => type !== undefined) ? targets : undefined;
}

/** A form's parameters as people read them: `string, int, [int]`. */
export function describeParameters({ parameters }: Form): string {
  const describe = ({ name, occurs, fallback, passing }: Parameter<unknown>): string => {
    const text = passing === "constant" ? `constant ${name}` : name;
    return occurs === "rest" ? `${text}...` : occurs || fallback ? `[${text}]` : text;
  };
  return parameters.map(describe).join(", ");
}

export const describeResult = ({ result }: Form): string => ("of" in result ? result.name : typeName(result));
