import type { FunctionShape, Link, Node, Slot } from "../graph.js";
import { isPackageCode } from "../modules/authorship.js";
import { isUserGlobal } from "../modules/globals.js";
import { watchGlobal } from "../modules/node-objects.js";
import { evaluateInside } from "../reflection/debugger.js";
import { type FunctionDetails, readVariable, type Scope, UNINITIALIZED } from "../reflection/inspector.js";
import { type Callable, ownValue } from "../reflection/values.js";
import type { Analysis, FreeVariable } from "../syntax/analysis.js";
import { applyEdits, type Edit, marked } from "../syntax/edits.js";
import type { Effect } from "../syntax/effects.js";
import { packLoader } from "./loaders.js";
import type { Packer } from "./packer.js";
import type { Visit } from "./visit.js";

/** A function on its way into a graph. Its text is settled last, when all who share its variables are known. */
export interface Draft {
  readonly visit: Visit<Callable>;
  readonly analysis: Analysis;
  readonly details: FunctionDetails;
  readonly node: Node & FunctionShape;
  readonly edits: Edit[];
  readonly captures: Capture[];
  /** Its variables and its `this`, with what it does to each. */
  readonly inputs: { readonly name: string; readonly value: unknown; readonly effects: readonly Effect[] }[];
}

export interface Capture {
  readonly name: string;
  readonly variable: FreeVariable;
  /** The scope that declares it and those further out. Empty for a global. */
  readonly scopes: readonly Scope[];
  /** Its place among the node's slots. */
  readonly index: number;
}

export function bind({ node }: Draft, name: string, slot: Slot): number {
  node.variables.push(name);
  return node.slots.push(slot) - 1;
}

/** Packs the present value of each variable that a function uses from outside. */
export function packVariables(packer: Packer, draft: Draft): void {
  const { visit, analysis, details, node } = draft;
  const values = new Map<string, unknown>();
  for (const [name, variable] of analysis.variables) {
    const depth = details.scopes.findIndex((scope) => name in scope.object);
    const scopes = depth < 0 ? [] : details.scopes.slice(depth);
    if (depth < 0 && !isUserGlobal(name)) {
      watchGlobal(name);
      if (name === "globalThis" || name === "global") {
        packGlobalMembers(packer, draft, name, variable);
        if (packer.options.purpose === "effects") draft.inputs.push(...globalInputs(name, variable));
      }
      // Only sloppy code can create a global by assigning to it.
      if (variable.assigned) node.strict = false;
      continue;
    }
    const value = scopes[0] ? readVariable(scopes[0], name) : Reflect.get(globalThis, name);
    checkNotAssigned(packer, draft, name, variable);
    checkInitialized(packer, draft, name, value, scopes);
    values.set(name, value);
    draft.inputs.push({ name, value, effects: variable.effects });

    const slot = packLoader(packer, draft, name, value) ?? packer.slot(value, visit, name, "variable", variable.usage);
    const alias = name === "arguments" ? marked(name) : name;
    if (alias !== name) draft.edits.push(...variable.mentions.map((mention) => ({ ...mention, text: alias })));
    draft.captures.push({ name, variable, scopes, index: bind(draft, alias, slot) });
  }
  if (analysis.caches.length > 0 && analysis.caches.every((name) => values.has(name) && !values.get(name)))
    node.lazy = true;
}

/** `globalThis.settings`, where the program added `settings` and the function only reads it. */
function packGlobalMembers(packer: Packer, draft: Draft, name: string, { usage, mentions }: FreeVariable): void {
  const members = [...usage.members].filter(([key, ofMember]) => isUserGlobal(key) && !ofMember.assigned);
  if (members.length === 0) return;
  const keys = members.map(([key]) => key);
  const values = members.map(([key, ofMember]) =>
    packer.slot(Reflect.get(globalThis, key), draft.visit, `${name}.${key}`, "variable", ofMember),
  );
  bind(draft, marked(name), packer.add({ kind: "object", slots: [], keys, values }));
  for (const mention of mentions)
    if (keys.includes(mention.member!)) draft.edits.push({ ...mention, text: marked(name) });
}

/** The program's own globals, as in `globalThis.total += x`. One that the function sets is the executor's own. */
function globalInputs(name: string, { usage, effects }: FreeVariable): Draft["inputs"] {
  return [...usage.members.keys()].filter(isUserGlobal).flatMap((key) => {
    const own = effects.filter(({ path }) => path[0] === key).map((each) => ({ ...each, path: each.path.slice(1) }));
    const isSet = own.some(({ path, action }) => path.length === 0 && action === "set");
    return isSet ? [] : { name: `${name}.${key}`, value: ownValue(globalThis, key), effects: own };
  });
}

function checkNotAssigned(packer: Packer, { visit, analysis }: Draft, name: string, variable: FreeVariable): void {
  const isTheShippedFunction = !visit.from || (!visit.from.from && visit.step === "target");
  if (!isTheShippedFunction || analysis.form === "class" || packer.options.purpose === "setup") return;
  // Compiled to CommonJS, an exported `let` is a property of `exports`.
  const exported = name === "exports" ? [...variable.usage.members].find(([, use]) => use.assigned)?.[0] : undefined;
  if (!variable.assigned && exported === undefined) return;
  throw packer.refuse(
    { from: undefined, step: "", via: "part" },
    `a function that assigns to the outer variable "${exported ?? name}"`,
    "Each task would change only its own copy, and the driver would see none of it. Use an accumulator " +
      "(session.counter() or session.accumulator(monoid)), or an action such as reduce. For a cache that each " +
      "executor fills once, move the assignment into a helper: const getModel = () => (model ??= load()).",
    "ASSIGNS_OUTER_VARIABLE",
  );
}

/** Before Node 22, a variable that is not yet initialized reads as undefined. */
const HIDES_UNINITIALIZED = Number.parseInt(process.versions.node) < 22;

function checkInitialized(packer: Packer, draft: Draft, name: string, value: unknown, scopes: readonly Scope[]): void {
  const { visit, analysis } = draft;
  // Asking the debugger is slow, so it is not asked about the optional arguments that combinators close over.
  const isSuspect =
    HIDES_UNINITIALIZED &&
    value === undefined &&
    scopes.length > 0 &&
    analysis.form !== "class" &&
    !analysis.variables.get(name)!.assigned &&
    (!visit.from || !scopes[0]!.description.startsWith("Closure (")) &&
    !isPackageCode(draft.details);
  const throwsWhenRead = `(() => { try { ${name} } catch { return true } })()`;
  if (value !== UNINITIALIZED && !(isSuspect && evaluateInside(visit.value, throwsWhenRead)?.value)) return;
  throw packer.refuse(
    { from: visit, step: name, via: "variable" },
    "not initialized yet",
    "Captured values are copied when a transformation is defined, so move the declaration above that call.",
    "UNINITIALIZED_VARIABLE",
  );
}

/** One variable, and the functions that see it. */
type Sharers = { draft: Draft; capture: Capture }[];

/**
 * Gives each function its final text. Every function has variables of its own, so one that is assigned to becomes a
 * cell, `name.v`, which all the functions that saw the same variable share.
 */
export function finishFunctions(packer: Packer, drafts: readonly Draft[]): void {
  const all = drafts.flatMap((draft) => draft.captures.map((capture) => ({ draft, capture })));
  const assigned = new Set(all.filter(({ capture }) => capture.variable.assigned).map(({ capture }) => capture.name));
  const groups: Sharers[] = [];
  for (const use of all.filter(({ capture }) => assigned.has(capture.name))) {
    const group = groups.findLast((sharers) => seeSameVariable(sharers, use));
    if (group) group.push(use);
    else groups.push([use]);
  }
  for (const sharers of groups) if (sharers.some(({ capture }) => capture.variable.assigned)) share(packer, sharers);
  for (const { node, analysis, edits } of drafts)
    node.source = applyEdits(analysis.source, [...analysis.edits, ...edits]);
}

function share(packer: Packer, sharers: Sharers): void {
  let cell: Link | undefined;
  for (const { draft, capture } of sharers) {
    cell ??= packer.add({ kind: "cell", slots: [draft.node.slots[capture.index]] });
    draft.node.slots[capture.index] = cell;
    const access = `${capture.name}.v`;
    // `(0, f.v)()` would start a statement with a parenthesis, which can join it to the line before.
    const texts = { shorthand: `${capture.name}:${access}`, callee: `${capture.name}.read()`, other: access };
    draft.edits.push(...capture.variable.mentions.map((mention) => ({ ...mention, text: texts[mention.position] })));
  }
}

/**
 * V8 shows what a scope holds, but not which scope it is. Two are taken to be one if they are in the same script and
 * hold the same values, unless one piece of code was closed over both: that takes two runs of the function around it.
 */
function seeSameVariable(sharers: Sharers, { draft, capture }: Sharers[number]): boolean {
  const first = sharers[0]!;
  const { scopes } = capture;
  if (first.capture.name !== capture.name || first.capture.scopes.length !== scopes.length) return false;
  if (!scopes.every((scope, depth) => holdSameValues(scope, first.capture.scopes[depth]!))) return false;
  if (scopes.length === 0 || scopes[0]!.description === "Script") return true;
  if (first.draft.details.location?.scriptId !== draft.details.location?.scriptId) return false;
  const isInnermost = draft.details.scopes.length === scopes.length;
  return !isInnermost || isTopLevel(scopes) || !sharers.some((other) => other.draft.node.origin === draft.node.origin);
}

function holdSameValues(a: Scope, b: Scope): boolean {
  const names = Object.keys(a.object);
  return (
    a.description === b.description &&
    names.length === Object.keys(b.object).length &&
    names.every((name) => name in b.object && Object.is(readVariable(a, name), readVariable(b, name)))
  );
}

/** Whether the first scope is a module's own, of which there is only ever one. */
function isTopLevel([scope, ...outer]: readonly Scope[]): boolean {
  const isOutermost = outer.every(({ description }) => description === "Script");
  const isVitestModule = Object.keys(scope!.object).some((name) => /^__vi(?:te_ssr)?_import_\d/.test(name));
  return isVitestModule || (isOutermost && !scope!.description.startsWith("Closure ("));
}
