/** Maps out a freshly loaded package: all that its modules hold, in properties and in variables around functions. */
import { existsSync, readFileSync } from "node:fs";
import type { ModuleName, PackageModule } from "../graph.js";
import { indexLoadedModules } from "../modules/exports-index.js";
import { isUserGlobal } from "../modules/globals.js";
import { importModule, loadModule } from "../modules/loading.js";
import { moduleAt, pathOf } from "../modules/packages.js";
import { loadedScripts, scriptSource, scriptUrl } from "../reflection/debugger.js";
import { inspectFunction, readVariable, type Scope } from "../reflection/inspector.js";
import { type Callable, isClassSyntax, isNative, isObject, ownValue, sourceOf } from "../reflection/values.js";
import { contentsOf, type Label, variableLabel } from "../reflection/contents.js";
import { CACHE, isNodes, isOpaque, likenessOf } from "./likeness.js";
import { type ScriptFacts, scriptFacts } from "./script-facts.js";

/** A primitive, or the position of a place. */
export type Part = string | number | bigint | boolean | null | undefined | { readonly at: number };

/** One object, function or symbol of a package. */
export interface Place {
  readonly likeness: string;
  /** How an executor finds it: as a module, or as a part of an earlier place. */
  readonly route: { readonly module: ModuleName } | { readonly parent: number; readonly label: Label };
  /** Absent if the place was not looked into. */
  parts?: Map<Label, Part>;
  /** The variables among the parts that the package can assign to. */
  assignable?: Set<Label>;
  /** The parts that are not compared. */
  ignored?: Set<Label>;
  /** What it holds cannot change, so a value that holds something else has replaced it. */
  isFixed?: boolean;
}

export interface Survey {
  readonly places: readonly Place[];
  /** The names under which the package may keep something on the global object. */
  readonly globals: readonly string[];
}

/** These bound each pass over a very large package. Settings lie near the exports, which are looked at first. */
const MOST_PLACES = 20_000;
const MOST_FUNCTIONS = 1500;
/** A function that one factory makes again and again is looked into only so often. */
const MOST_OF_ONE_TEXT = 4;
/** The scope of a factory such as `(digits) => (x) => x.toFixed(digits)`, unlike that of a whole module. */
const SMALL_SCOPE = 24;

/** A variable or an object at the top level of a module, where it could keep a setting. */
const HOLDS_STATE = /^(?:export )?(?:let |var [\w$]+;|(?:const |var |exports\.)[\w$]+ = (?:new |[{[]))/m;

/** Loads the modules, and maps them out. Only a thread that has not used the package gives a true picture. */
export async function survey(modules: readonly PackageModule[]): Promise<Survey> {
  const surveyor = new Surveyor();
  await surveyor.explore(modules);
  await surveyor.explore(surveyor.unreachedModules());
  return surveyor.finish();
}

interface KnownScope {
  readonly scope: Scope;
  /** For a small scope, the functions that see it, and how far out it is from each. */
  readonly sharers: { readonly at: number; readonly depth: number }[] | undefined;
  /** How well the functions that list its variables cover it. One that was made by a factory counts for less. */
  cover: number;
}

/** The driver reads a scope through a function. Several list each scope, since the program may have replaced one. */
const isCovered = ({ cover }: KnownScope): boolean => cover >= 4;

class Surveyor {
  private readonly places: Place[] = [];
  private readonly values: WeakKey[] = [];
  private readonly positions = new Map<WeakKey, number>();
  private explored = 0;
  private opened = 0;
  private limit = 0;
  private readonly texts = new Map<string, number>();
  private readonly scripts = new Map<string, ScriptFacts & { readonly scopes: KnownScope[] }>();
  /** Functions that are declared in a scope that is already known, and so have no other variables to show. */
  private readonly declared = new Map<unknown, KnownScope>();
  /** What waits until the rest is done: classes, and variables, whose values are better reached by a steadier route. */
  private readonly later: (() => void)[] = [];

  async explore(modules: readonly PackageModule[]): Promise<void> {
    for (const module of modules) {
      if (module.esm) await importModule(module);
      loadModule(module);
    }
    indexLoadedModules();
    this.explored = this.places.length;
    this.limit = this.explored + MOST_PLACES;
    this.opened = 0;
    for (const module of modules) this.partFor(loadModule(module), { module });
    this.drain();
  }

  /** The way to a module may lead through an imported variable, or through one of many getters that re-export. */
  unreachedModules(): PackageModule[] {
    const reached = new Set([...this.scripts.keys()].map((scriptId) => pathOf(scriptUrl(scriptId) ?? "")));
    // V8 forgets the text of a script that has left no function behind, so the files are read.
    const files = new Set([...Object.keys(require.cache), ...[...loadedScripts().values()].map(pathOf)]);
    return [...files].sort().flatMap((file) => {
      const module = /\.[cm]?js$/.test(file) && !reached.has(file) ? moduleAt(file) : undefined;
      if (module?.kind !== "package" || !existsSync(file) || !HOLDS_STATE.test(readFileSync(file, "utf8"))) return [];
      return [{ ...module, esm: !(file in require.cache) }];
    });
  }

  finish(): Survey {
    const globals = [...new Set([...this.scripts.values()].flatMap((script) => script.globals))];
    const parts = new Map<Label, Part>();
    const parent = this.places.push({ likeness: "global", route: { module: { kind: "global" } }, parts }) - 1;
    this.explored = this.values.push(globalThis);
    for (const name of globals.filter(isUserGlobal))
      parts.set(`.${name}`, this.partFor(ownValue(globalThis, name), { parent, label: `.${name}` }));
    this.drain();
    for (const { scopes } of this.scripts.values()) for (const known of scopes) this.narrowAssignable(known);
    return { places: this.places, globals };
  }

  private drain(): void {
    do {
      for (; this.explored < Math.min(this.places.length, this.limit); this.explored++) this.lookInto(this.explored);
      for (const work of this.later.splice(0)) work();
    } while (this.later.length > 0 || this.explored < Math.min(this.places.length, this.limit));
  }

  private partFor(value: unknown, route: Place["route"]): Part {
    if (!isObject(value) && typeof value !== "symbol") return value as Part;
    if (!this.positions.has(value)) {
      this.positions.set(value, this.values.push(value) - 1);
      this.places.push({ likeness: likenessOf(value), route });
    }
    return { at: this.positions.get(value)! };
  }

  private lookInto(at: number): void {
    const place = this.places[at]!;
    const value = this.values[at] as object;
    if (isOpaque(place.likeness) || isNodes(value)) return;
    place.parts = new Map();
    place.isFixed = place.likeness.startsWith("Object") && Object.isFrozen(value);
    for (const [label, part] of contentsOf(value)) {
      this.note(at, label, part);
      // A getter that stores its result in its own place has not been replaced by anyone.
      if (label.startsWith("<") && part && /defineProperty\(|delete this/.test(sourceOf(part as Callable)))
        for (const kind of ".<>") (place.ignored ??= new Set()).add(kind + label.slice(1));
    }
    if (!place.likeness.startsWith("function") || isNative(value as Callable)) return;
    // A variable is set from inside a call, for which any other function is better suited than a class.
    if (isClassSyntax(value as Callable)) this.later.push(() => this.open(at));
    else this.open(at);
  }

  private note(parent: number, label: Label, value: unknown): void {
    const place = this.places[parent]!;
    if (typeof value === "object" && value !== null && CACHE.test(label)) (place.ignored ??= new Set()).add(label);
    else place.parts!.set(label, this.partFor(value, { parent, label }));
  }

  /** Notes the variables around a function, unless another function has shown them. */
  private open(at: number): void {
    const fn = this.values[at] as Callable;
    const times = this.texts.get(sourceOf(fn)) ?? 0;
    const home = this.declared.get(fn);
    if ((home && isCovered(home)) || times >= MOST_OF_ONE_TEXT || this.opened++ >= MOST_FUNCTIONS) return;
    this.texts.set(sourceOf(fn), times + 1);
    const { location, scopes } = inspectFunction(fn, true);
    if (!location || scriptUrl(location.scriptId)?.startsWith("node:")) return;

    const { scriptId } = location;
    if (!this.scripts.has(scriptId)) this.scripts.set(scriptId, { ...scriptFacts(scriptSource(scriptId)), scopes: [] });
    const script = this.scripts.get(scriptId)!;
    for (const [depth, scope] of scopes.entries()) {
      if (scope.description === "Script") return;
      let known = script.scopes.find((other) => isSameScope(other.scope, scope));
      if (known && !known.sharers && isCovered(known)) return;
      const names = Object.keys(scope.object).filter((name) => name !== "require");
      const isSmall = names.length <= SMALL_SCOPE && (depth < scopes.length - 1 || /\(/.test(scope.description));
      if (!known) script.scopes.push((known = { scope, sharers: isSmall ? [] : undefined, cover: 0 }));
      known.sharers?.push({ at, depth });
      // Each function of a factory notes its constants, which tell it from one that another call of the factory made.
      if (isSmall && depth === 0) this.places[at]!.isFixed = true;
      else if (isCovered(known)) continue;
      known.cover += depth === 0 ? 2 : 1;

      for (const name of names) {
        const [label, value] = [variableLabel(depth, name), readVariable(scope, name)];
        if (!isSmall && script.declared.has(name) && typeof value === "function" && ownValue(value, "name") === name)
          this.declared.set(value, known);
        if (script.assigned.has(name)) (this.places[at]!.assignable ??= new Set()).add(label);
        if (!script.assigned.has(name) || typeof value === "function") this.note(at, label, value);
        else this.later.push(() => this.note(at, label, value));
      }
    }
  }

  /** A name that is assigned to somewhere in a script is still a constant in a scope whose own functions never do so. */
  private narrowAssignable({ scope, sharers = [] }: KnownScope): void {
    const { assigned } = scriptFacts(sharers.map(({ at }) => sourceOf(this.values[at] as Callable)).join("\n"));
    for (const { at, depth } of sharers)
      for (const name in scope.object)
        if (!assigned.has(name)) this.places[at]!.assignable?.delete(variableLabel(depth, name));
  }
}

function isSameScope(a: Scope, b: Scope): boolean {
  if (a.description !== b.description) return false;
  for (const name in a.object)
    if (!(name in b.object) || !Object.is(readVariable(a, name), readVariable(b, name))) return false;
  return true;
}
