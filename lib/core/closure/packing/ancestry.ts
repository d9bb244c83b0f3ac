import { onDemand } from "../../../base/on-demand.js";
import { provenanceOf } from "../identity.js";
import { esModuleReference } from "../modules/es-modules.js";
import { indexLoadedModules, referenceTo } from "../modules/exports-index.js";
import { innerClassReference } from "../modules/inner-classes.js";
import { inspectFunction } from "../reflection/inspector.js";
import { type Callable, chainOf, constructorOf, isClassSyntax, isNative, sourceOf } from "../reflection/values.js";

/** The parser loads with the first function that is shipped, so plain data and executors do without it. */
export const syntax = onDemand<typeof import("../syntax/analysis.js")>(module, "../syntax/analysis.js");

/** What a prototype chain says about copying the objects that have it. */
export interface Ancestry {
  /** The name of the nearest built-in class. */
  readonly builtin: string;
  /** The classes below that one, the most derived first. */
  readonly classes: readonly Ancestor[];
  /** Whether the prototype is any other than the built-in's own. */
  readonly isCustom: boolean;
}

export interface Ancestor {
  readonly constructor: Callable;
  readonly fromPackage: boolean;
  /** "compiled" is a `#field` that a compiler has turned into a WeakMap. */
  readonly privacy: "native" | "compiled" | undefined;
}

const ancestries = new WeakMap<object, Ancestry>();

export function ancestryOf(prototype: object): Ancestry {
  let ancestry = ancestries.get(prototype);
  if (!ancestry) ancestries.set(prototype, (ancestry = trace(prototype)));
  return ancestry;
}

function trace(prototype: object): Ancestry {
  const classes: Ancestor[] = [];
  for (const link of chainOf(prototype)) {
    const constructor = constructorOf(link);
    const builtin = constructor ? builtinName(constructor) : iteratorName(link);
    if (builtin !== undefined) return { builtin, classes, isCustom: link !== prototype };
    if (constructor)
      classes.push({ constructor, fromPackage: isExported(constructor), privacy: privacyOf(constructor) });
  }
  return { builtin: "Object", classes, isCustom: true };
}

/** Classes that Node hands out instances of, but does not export or exports lazily. */
const UNLISTED = /^(?:Timeout|Immediate|FileHandle)$/;

function builtinName(constructor: Callable): string | undefined {
  const { name } = constructor;
  if (isNative(constructor)) return name;
  if (provenanceOf(constructor)) return undefined;
  indexLoadedModules();
  const kind = referenceTo(constructor)?.module.kind;
  if (kind === "global" || kind === "builtin") return name;
  const global = Object.getOwnPropertyDescriptor(globalThis, name);
  const isLazyGlobal = global?.enumerable === false && Reflect.get(globalThis, name) === constructor;
  const isUnlisted = UNLISTED.test(name) && /\b(?:_onTimeout|_onImmediate|kHandle)\b/.test(sourceOf(constructor));
  return isLazyGlobal || isUnlisted ? name : undefined;
}

/** The prototypes of built-in iterators and generators have a native `next` and no constructor. */
function iteratorName(link: object): string | undefined {
  const next = Object.getOwnPropertyDescriptor(link, "next")?.value;
  return typeof next === "function" && isNative(next) ? String(Reflect.get(link, Symbol.toStringTag)) : undefined;
}

function isExported(constructor: Callable): boolean {
  if (provenanceOf(constructor)) return false;
  if (referenceTo(constructor)) return true;
  const details = inspectFunction(constructor, true);
  return (esModuleReference(constructor, details) ?? innerClassReference(constructor, details)) !== undefined;
}

/** How TypeScript, esbuild and Babel set up private members for older targets. */
const COMPILED_PRIVATE = /\b_\w+_\w+\.(?:set|add)\(this\b|(?:__privateAdd|_classPrivate\w+InitSpec)\(this\b/;

function privacyOf(constructor: Callable): Ancestor["privacy"] {
  const source = sourceOf(constructor);
  if (COMPILED_PRIVATE.test(source)) return "compiled";
  const mayBePrivate = isClassSyntax(constructor) && /\.#|#\S+ in /.test(source);
  return mayBePrivate && syntax().analyse(source)?.classSyntax?.brandsInstances ? "native" : undefined;
}
