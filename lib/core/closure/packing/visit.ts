import { ClosureError } from "../../../base/errors/lineal-error.js";
import type { Link } from "../graph.js";

/** How the packer came to a value. Errors use it to say where the value is. */
export interface Route {
  readonly from: Visit | undefined;
  readonly step: PropertyKey;
  /** A variable of the function `from`, a property of it, or a part that has no name. */
  readonly via: "variable" | "property" | "part";
  /** The object that a function is a method of, when that is not `from`. */
  readonly owner?: unknown;
}

export interface Visit<V extends WeakKey = WeakKey> extends Route {
  readonly value: V;
  readonly link: Link;
}

const IDENTIFIER = /^[#\p{ID_Start}$_][\p{ID_Continue}$]*$/u;
const LONGEST_PATH = 16;

/** For example `lookup → config.pool.clients[0]`, where an arrow leads into a function's own variables. */
export function pathTo(route: Route): string {
  const steps: string[] = [];
  for (let at: Route = route; at.from; at = at.from) {
    const name = String(at.step);
    if (at.via === "variable") steps.push(` → ${name}`);
    else if (at.via === "property" && IDENTIFIER.test(name)) steps.push(`.${name}`);
    else if (at.via === "property") steps.push(`[${typeof at.step === "string" ? JSON.stringify(name) : name}]`);
  }
  steps.reverse();
  if (steps.length > LONGEST_PATH) steps.splice(LONGEST_PATH / 2, steps.length - LONGEST_PATH, " … ");
  return steps.join("").replace(/^(?: → |\.)/, "");
}

export const CREATE_IT_THERE =
  "Create it inside the function (mapPartitions does so once for each partition), or capture only the plain data " +
  "that you need from it.";

export function refusal(role: string, route: Route, what: string, advice: string, code: string): ClosureError {
  const path = pathTo(route);
  const subject = path === "" ? `it is ${what}` : `it uses "${path}", which is ${what}`;
  return new ClosureError(code, `Cannot send ${role} to the executors: ${subject}. ${advice}`);
}

export const withArticle = (noun: string): string => `${/^[AEIO]|^RDD/i.test(noun) ? "an" : "a"} ${noun}`;
