/** The classic mistake: a function changes what it captured, and so changes only a copy that nobody will see. */
import { types } from "node:util";
import type { Warning } from "../../../base/errors/warnings.js";
import { isPackageCode } from "../modules/authorship.js";
import { inspectFunction, internalSlots } from "../reflection/inspector.js";
import { type Callable, isNative, isObject, ownValue, sourceOf } from "../reflection/values.js";
import { Handle } from "../shipped.js";
import { contains } from "../syntax/edits.js";
import { type Effect, FETCHERS } from "../syntax/effects.js";
import { syntax } from "./ancestry.js";
import { memberOf, valueAt } from "./lookup.js";
import type { Packer } from "./packer.js";
import type { Draft } from "./variables.js";

const MUTATOR = /^(?:push|unshift|pop|shift|splice|sort|reverse|fill|set[A-Z]?\w*|add|delete|clear)$/;
/** These give back nothing that comes from the collection's items. */
const ONLY_WRITES = /^(?:push|unshift|set|add)$/;
const TAKES_OUT = /^(?:pop|shift|splice|sort|reverse|fill|delete)$/;
const FILLS_IF_EMPTY = /^[^=]*(?:\?\?|\|\|)=/;
/** What libraries call a function that changes its first argument. */
const FILLER = /^(?:set|setWith|unset|merge|mergeWith|assign|assignIn|extend|defaults|defaultsDeep|defineProperty)$/;

interface SitedEffect extends Effect {
  /** The function in whose text it is: the one that captures the value, or a helper that was given it. */
  readonly site: Draft;
}

/** An effect, on the value that the variable has now. */
interface Use extends SitedEffect {
  readonly draft: Draft;
  readonly name: string;
  /** The variable's value, and then each object on the way to the one that is read or changed. */
  readonly objects: readonly object[];
  readonly isChange: boolean;
}

/**
 * A change is lost if nothing but the task itself could want it. A cache or a scratch buffer is read again, so it is
 * not reported, except in a function that runs only for its effects.
 */
export function lostChanges(
  packer: Packer,
  drafts: readonly Draft[],
  isForEffects: boolean,
): { changesData: boolean; warnings: Warning[] } {
  const helpers = new Map<unknown, Draft>(drafts.map((draft) => [draft.visit.value, draft]));
  const isPackages = (fn: object): boolean =>
    helpers.has(fn) ? isPackageCode(helpers.get(fn)!.details) : packer.referenceTo(fn)?.module.kind === "package";
  const uses = drafts.flatMap((draft) =>
    draft.inputs.flatMap(({ name, value, effects }) =>
      effects.flatMap((effect) => {
        const use = (each: SitedEffect): Use =>
          useOf(
            draft,
            name,
            value,
            isForEffects && fills(value, each, isPackages) ? { ...each, action: "fill" } : each,
          );
        const inner = inHelpers({ ...effect, site: draft }, helpers, 0).map(use);
        return inner.some(({ isChange }) => isChange) ? inner : use({ ...effect, site: draft });
      }),
    ),
  );
  const changes = uses.filter(({ isChange }) => isChange);
  const isPartOfChange = (use: Use): boolean =>
    changes.some(
      (change) =>
        change.site === use.site && change.name === use.name && !informs(change) && contains(change.span, use.span),
    );
  const informs = ({ result, action, path, site, span }: Use): boolean =>
    result === "used" ||
    (result === "returned" &&
      !!site.visit.from &&
      FILLS_IF_EMPTY.test(site.analysis.source.slice(span.start, span.end))) ||
    (result === "returned" && !isForEffects && (action !== "call" || TAKES_OUT.test(path.at(-1)!)));

  const isLost = (change: Use): boolean => {
    const target = change.objects.at(-1);
    const isOwn = !change.draft.visit.from;
    if (change.objects.some((object) => packer.referenceTo(object)) || types.isRegExp(target)) return false;
    if (change.path.at(-1) === "lastIndex" || mayBeMadeAfresh(change)) return false;
    if (isOwn && (isForEffects || isRunningTotal(change, changes) || isTally(change, uses))) return true;
    if (isForEffects && onlyGathers(change, uses)) return true;
    // Views of one buffer are written through one name and read through another.
    return !ArrayBuffer.isView(target) && !uses.some((use) => overlaps(use, change) && !isPartOfChange(use));
  };
  const lost = changes.filter((change) => isUsersOwn(change, isLost));
  const names = [...lost.map(spell), ...(isForEffects ? boundChange(packer) : [])];
  const warnings = [...new Set(names)].map((name) => ({
    code: "CHANGES_CAPTURED_VALUE",
    message:
      `${packer.role.replace(/^t/, "T")} changes "${name}", but each task changes only its own copy, and the driver ` +
      "and the other tasks see none of it. To get records back, return them and use collect(). To count or to gather on the side, use an " +
      "accumulator: session.counter() or session.accumulator(monoid).",
  }));
  return { changesData: changes.length > 0, warnings };
}

/** Follows an argument into the function that it is given to, as in `addTo(out, x)`. */
function inHelpers(effect: SitedEffect, helpers: ReadonlyMap<unknown, Draft>, depth: number): SitedEffect[] {
  if (!effect.passedTo || depth > 2) return [effect];
  const site = helpers.get(calleeOf(effect));
  const effects = site?.analysis.parameterEffects[effect.passedTo.position];
  const isReassigned = effects?.some(({ path, action }) => path.length === 0 && /^(?:set|count)$/.test(action));
  if (!site || !effects || isReassigned) return [effect];
  return effects.flatMap((inner) => {
    const result = inner.result === "returned" ? effect.result : inner.result;
    return inHelpers({ ...inner, path: [...effect.path, ...inner.path], result, site }, helpers, depth + 1);
  });
}

function calleeOf({ passedTo, site }: SitedEffect): unknown {
  const [name, ...members] = passedTo?.callee ?? [];
  return valueAt(site.inputs.find((input) => input.name === name)?.value, members);
}

/** `_.set(out, key, x)`: plain data goes to such a function of a package, and nothing uses the result. */
function fills(value: unknown, effect: SitedEffect, isPackages: (fn: object) => boolean): boolean {
  const { passedTo, result, path } = effect;
  if (passedTo?.position !== 0 || result === "used" || !FILLER.test(passedTo.callee.at(-1)!)) return false;
  const [callee, target] = [calleeOf(effect), valueAt(value, path)];
  if (!isObject(callee) || !isObject(target) || !isPackages(callee)) return false;
  return Array.isArray(target) || Object.getPrototypeOf(target) === Object.prototype;
}

/** `foreach(out.push.bind(out))`. The variable's name is not known, so the object is called by its method's `this`. */
function boundChange(packer: Packer): string[] {
  const [root] = packer.visits();
  if (!root || packer.nodes[root.link.at]!.kind !== "bound") return [];
  const [method, receiver] = internalSlots(root.value as Callable, ["[[TargetFunction]]", "[[BoundThis]]"]);
  if (!isObject(receiver) || types.isProxy(receiver) || receiver instanceof Handle || packer.referenceTo(receiver))
    return [];
  const { name } = method as Callable;
  const isChange =
    memberOf(receiver, name) === method && changesReceiver(receiver, { path: [name], result: "dropped" }, 0);
  return isChange ? [`this of ${name}.bind(…)`] : [];
}

/** Whether a path leads through an accumulator or a broadcast. The first item stands for one that a task chooses. */
function leadsToHandle(value: unknown, steps: Effect["path"]): boolean {
  if (!isObject(value) || types.isProxy(value)) return false;
  if (value instanceof Handle || steps.length === 0) return value instanceof Handle;
  const [step, ...rest] = steps;
  return leadsToHandle(step === undefined ? firstItemOf(value) : memberOf(value, step), rest);
}

function firstItemOf(owner: object): unknown {
  if (types.isMap(owner) || types.isSet(owner)) return owner.values().next().value;
  if (Array.isArray(owner) || ArrayBuffer.isView(owner)) return ownValue(owner, 0);
  return ownValue(owner, Object.keys(owner)[0] ?? "");
}

function useOf(draft: Draft, name: string, value: unknown, effect: SitedEffect): Use {
  const { path, action } = effect;
  const steps = action === "read" || action === "fill" ? path : path.slice(0, -1);
  const objects: object[] = [];
  let reached = value;
  for (let i = 0; isObject(reached) && !types.isProxy(reached); i++) {
    objects.push(reached);
    reached = steps[i] === undefined ? undefined : memberOf(reached, steps[i]!);
  }
  const isKnown = objects.length > steps.length;
  const isCall = action === "call";
  const isChange =
    (isCall
      ? objects.length > 0 && changesReceiver(isKnown ? objects.at(-1) : undefined, effect, 0)
      : action !== "read") && !leadsToHandle(value, steps);
  const isOfVariable = path.length === 0 && (action === "set" || action === "count");
  return { ...effect, draft, name, objects: isOfVariable ? [] : objects, isChange };
}

/** Whether a call changes the object that it is made on. That object is undefined where only a task can know it. */
function changesReceiver(
  receiver: object | undefined,
  { path, result }: Pick<Effect, "path" | "result">,
  depth: number,
): boolean {
  const key = path.at(-1);
  if (key === undefined) return false;
  if (!receiver) return key === "push" || (result === "dropped" && MUTATOR.test(key));
  const method = memberOf(receiver, key) as Callable | undefined;
  if (typeof method !== "function" || typeof receiver === "function") return false;
  if (isNative(method)) return MUTATOR.test(key) && (result !== "used" || ONLY_WRITES.test(key));
  const givesResult = result === "used" || (result === "returned" && /\breturn\b/.test(sourceOf(method)));
  if (givesResult || depth > 2 || !/\bthis\b/.test(sourceOf(method))) return false;
  const changes = (effect: Effect): boolean => {
    if (effect.action !== "call") return effect.action !== "read";
    const inner = effect.path
      .slice(0, -1)
      .reduce<unknown>((at, step) => (isObject(at) && step ? memberOf(at, step) : undefined), receiver);
    return (
      !leadsToHandle(receiver, effect.path) && changesReceiver(isObject(inner) ? inner : undefined, effect, depth + 1)
    );
  };
  return (
    !!syntax().analyse(sourceOf(method))?.receiverEffects.some(changes) &&
    !isPackageCode(inspectFunction(method, false))
  );
}

/** A `get` or `find` method of the program's own, unlike a map's or an array's, need not give something that the object holds. */
const mayBeMadeAfresh = ({ objects, path }: Use): boolean =>
  path.slice(0, -1).includes(undefined) &&
  objects
    .slice(-1)
    .some(
      (owner) =>
        !types.isMap(owner) &&
        !Array.isArray(owner) &&
        !ArrayBuffer.isView(owner) &&
        FETCHERS.some((key) => typeof memberOf(owner, key) === "function"),
    );

/** `seen.n++` with no `seen.n = 0` beside it: each task starts again from the driver's value. */
const isRunningTotal = (change: Use, changes: readonly Use[]): boolean =>
  change.action === "count" &&
  !change.path.includes(undefined) &&
  !changes.some((other) => other.action !== "count" && other.objects.at(-1) === change.objects.at(-1));

/** `seen.add(x)` beside `seen.has(x)`: it keeps no result, so it is no cache, and it is never emptied for reuse. */
function isTally(change: Use, uses: readonly Use[]): boolean {
  const target = change.objects.at(-1);
  const counts = ({ path, action }: Use): boolean =>
    (action === "call" ? /^(?:add|has|push|includes|indexOf)$/ : /^(?:size|length)$/).test(path.at(-1) ?? "") &&
    (action === "call" || action === "read");
  return (
    (types.isSet(target) || Array.isArray(target)) && uses.every((use) => !use.objects.includes(target) || counts(use))
  );
}

/**
 * A helper that is called for its effect pushes to a list. A scratch list would be emptied somewhere, and a cache
 * would have its items fetched.
 */
function onlyGathers(change: Use, uses: readonly Use[]): boolean {
  const list = change.objects.at(-1);
  const adds = ({ action, path }: Use): boolean => action === "call" && /^(?:push|unshift)$/.test(path.at(-1) ?? "");
  if (!Array.isArray(list) || !adds(change) || change.path.includes(undefined)) return false;
  const reuses = (use: Use): boolean =>
    use.objects.includes(list)
      ? use.path.includes(undefined) || TAKES_OUT.test(use.path.at(-1) ?? "") || (use.isChange && !adds(use))
      : use.action === "set" && use.name === change.name;
  const calls = uses.filter(
    ({ action, objects, path }) => action === "call" && valueAt(objects[0], path) === change.draft.visit.value,
  );
  return !uses.some(reuses) && calls.length > 0 && calls.every(({ result }) => result !== "used");
}

function overlaps(use: Use, change: Use): boolean {
  const [read, changed] = [use.objects.at(-1), change.objects.at(-1)];
  if (!changed) return use.name === change.name;
  return (
    use.objects.includes(changed) ||
    (read !== undefined && use.objects.length > use.path.length && change.objects.includes(read))
  );
}

/** A class's methods and a package's functions are used in ways that cannot be seen from here. */
const isUsersOwn = (change: Use, isLost: (change: Use) => boolean): boolean =>
  change.draft.analysis.form !== "class" && isLost(change) && !isPackageCode(change.draft.details);

function spell({ name, path, action }: Use): string {
  const members = action === "call" ? path.slice(0, -1) : path;
  const computed = members.indexOf(undefined);
  return [name, ...(computed < 0 ? members : members.slice(0, computed))].join(".");
}
