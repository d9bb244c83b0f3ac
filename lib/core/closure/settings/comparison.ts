/** Lays the survey of a fresh package over the driver's copy, and lists what differs. */
import { types } from "node:util";
import type { Reference } from "../graph.js";
import { isUserGlobal } from "../modules/globals.js";
import { loadModule } from "../modules/loading.js";
import { classKeysOf, privateFields, readVariable, type Scope } from "../reflection/inspector.js";
import { isObject, ownValue } from "../reflection/values.js";
import type { Change } from "./changes.js";
import { contentsOf, exportsOf, itemsOf, type Label, scopesOf, spell, variableOf } from "../reflection/contents.js";
import { CACHE, likenessOf } from "./likeness.js";
import type { Part, Place, Survey } from "./survey.js";
import { Witness } from "./witness.js";

/** The variables around a function, where none of them can be assigned to. Reading them is the slow part. */
const constantScopes = new WeakMap<object, readonly Scope[]>();

const DEEPEST_CONSTANT = 2;

const isPlace = (part: Part): part is { at: number } => typeof part === "object" && part !== null;
const isUnique = (value: unknown): value is WeakKey => isObject(value) || typeof value === "symbol";

/**
 * Pairs each place of the survey with the driver's value at the same route, if the two are alike. What cannot be paired
 * is a change. Used once.
 */
export class Comparison {
  readonly changes: Change[] = [];
  /** The private fields that differ. No code outside their class can set them. */
  readonly secrets: string[] = [];
  /** Some of the changes may be to values that are different each time that the package is loaded. */
  mayBeChance = false;
  /** Says whether a new comparison would find the same. */
  readonly witness = new Witness();
  private readonly counterparts: (WeakKey | undefined)[] = [];
  private readonly positions = new Map<WeakKey, number>();
  private readonly scopes = new WeakMap<object, readonly Scope[]>();
  private readonly queue: number[] = [];
  private readonly later: (() => void)[] = [];
  /** The driver runs the package through a compiler, as tsx does, so the texts of its functions say nothing. */
  private isCompiled = false;

  constructor(private readonly survey: Survey) {
    survey.places.forEach(({ route, likeness }, at) => {
      if (!("module" in route)) return;
      const exports = loadModule(route.module) as object;
      this.isCompiled ||= likeness === "namespace" && !types.isModuleNamespaceObject(exports);
      this.pair(at, exports);
    });
    while (this.queue.length > 0 || this.later.length > 0) {
      // Iteration takes in what is queued along the way.
      for (const at of this.queue) this.compare(survey.places[at]!, this.counterparts[at] as object);
      this.queue.length = 0;
      for (const work of this.later.splice(0)) work();
    }
  }

  /** How an executor finds its own counterpart of one of the driver's values. */
  referenceTo(value: WeakKey): Reference | undefined {
    const at = this.positions.get(value);
    if (at === undefined) return undefined;
    const labels: Label[] = [];
    let { route } = this.survey.places[at]!;
    for (; "parent" in route; route = this.survey.places[route.parent]!.route) labels.unshift(route.label);
    return { module: route.module, path: [], labels };
  }

  private pair(at: number, value: WeakKey): void {
    this.counterparts[at] = value;
    this.positions.set(value, at);
    if (this.survey.places[at]!.parts) this.queue.push(at);
  }

  /** Whether a value is the counterpart of a part. It becomes that if both are alike and still unpaired. */
  private matches(part: Part, value: unknown): boolean {
    if (!isPlace(part)) return Object.is(part, value);
    if (this.counterparts[part.at] === value) return value !== undefined;
    if (!this.isAlike(part, value)) return false;
    const place = this.survey.places[part.at]!;
    if (/^bytes| of \d+$/.test(place.likeness) && !place.parts) this.witness.watch(() => [likenessOf(value as object)]);
    if (!place.parts && typeof value !== "symbol") return true;
    if (this.counterparts[part.at] || this.positions.has(value as WeakKey)) return false;
    if (place.isFixed && !this.holdsTheSame(place, value as object)) return false;
    this.pair(part.at, value as WeakKey);
    return true;
  }

  private isAlike(part: Part, value: unknown): boolean {
    if (!isPlace(part) || !isUnique(value)) return Object.is(part, value);
    const { likeness } = this.survey.places[part.at]!;
    if (likeness === "opaque") return typeof value === "object";
    if (this.isCompiled && likeness.startsWith("function")) return typeof value === "function";
    return likeness === likenessOf(value);
  }

  private holdsTheSame(place: Place, value: object, depth = 0): boolean {
    const contents = this.read(place, value);
    const canChange = (label: Label): boolean =>
      typeof value === "function" && (!label.startsWith("$0:") || !!place.assignable?.has(label));
    const isEqual = (part: Part, held: unknown): boolean => {
      if (!this.isAlike(part, held)) return false;
      const inner = isPlace(part) && this.counterparts[part.at] !== held ? this.survey.places[part.at] : undefined;
      return !inner?.isFixed || depth === DEEPEST_CONSTANT || this.holdsTheSame(inner, held as object, depth + 1);
    };
    const isSame = ([label, part]: [Label, Part]): boolean =>
      canChange(label) || !!place.ignored?.has(label) || isEqual(part, contents.get(label));
    const hasMore = typeof value === "object" && contents.size > place.parts!.size + (place.ignored?.size ?? 0);
    return this.isCompiled || (!hasMore && [...place.parts!].every(isSame));
  }

  private read(place: Place, value: object): Map<Label, unknown> {
    if (place.likeness === "namespace") return exportsOf(value);
    if (place.likeness === "global")
      return new Map(this.survey.globals.filter(isUserGlobal).map((name) => [`.${name}`, ownValue(value, name)]));
    const contents = contentsOf(value);
    const known = place.assignable?.size ? this.scopes : constantScopes;
    for (const label of place.parts!.keys()) {
      if (!label.startsWith("$")) continue;
      if (!known.has(value)) known.set(value, scopesOf(value));
      const scopes = known.get(value)!;
      const { depth, name } = variableOf(label);
      const scope = this.isCompiled ? scopes.find(({ object }) => name in object) : scopes[depth];
      if (scope && name in scope.object) contents.set(label, readVariable(scope, name));
    }
    return contents;
  }

  private compare(place: Place, owner: object): void {
    const parts = place.parts!;
    const contents = this.read(place, owner);
    this.watch(place, owner, contents);
    const differing: Label[] = [];
    const variables: Label[] = [];
    for (const [label, part] of parts) {
      if (place.assignable?.has(label)) variables.push(label);
      else if (!contents.has(label) || !this.matches(part, contents.get(label))) differing.push(label);
    }
    for (const label of contents.keys()) if (!parts.has(label)) differing.push(label);
    if (place.likeness.startsWith("weak")) this.compareWeak(owner as WeakMap<object, unknown>);

    // As in the survey, variables come last, so that `let current = defaults` does not claim the place of `defaults`.
    const finish = (): void => {
      const assigned = variables.filter(
        (label) => contents.has(label) && !this.matches(parts.get(label), contents.get(label)),
      );
      if (place.likeness !== "namespace")
        this.record(place, owner, settingsAmong([...differing, ...assigned], place, contents), contents);
    };
    if (variables.length > 0) this.later.push(finish);
    else if (differing.length > 0) finish();
  }

  private watch(place: Place, owner: object, contents: Map<Label, unknown>): void {
    const { witness } = this;
    if (place.likeness === "global") return witness.watch(() => [...this.read(place, owner)].flat());
    witness.watchObject(owner);
    if (place.likeness.startsWith("weak")) witness.watch(() => classKeysOf(owner));
    if ([...contents.keys()].some((label) => label.startsWith("#"))) witness.watch(() => privateFields(owner).flat());
    const names = [...(place.assignable ?? [])].map((label) => variableOf(label).name);
    const valuesIn = (scope: Scope): unknown[] => names.map((name) => readVariable(scope, name));
    if (names.length > 0) witness.watch(() => scopesOf(owner).flatMap(valuesIn));
  }

  /** Decorators keep what they learn about a class in such a map. */
  private compareWeak(owner: WeakMap<object, unknown>): void {
    this.later.push(() => {
      for (const key of classKeysOf(owner))
        if (!this.positions.has(key)) this.changes.push({ kind: "weak", owner, entry: [key, owner.get(key)] });
    });
  }

  private looksRandom(part: Part, label: Label): boolean {
    if (typeof part === "number") return label.startsWith("*") || !Number.isInteger(part) || Math.abs(part) > 255;
    if (typeof part === "string") return part.length >= 6 && /\d/.test(part);
    return isPlace(part) && (!!this.survey.places[part.at]!.isFixed || !this.survey.places[part.at]!.parts);
  }

  private record(place: Place, owner: object, labels: readonly Label[], contents: Map<Label, unknown>): void {
    const { changes } = this;
    if (labels.some((label) => label.startsWith("*")))
      changes.push({ kind: "items", owner, items: [...itemsOf(owner)!] });
    if (labels.includes("^")) changes.push({ kind: "prototype", owner, prototype: Object.getPrototypeOf(owner) });
    for (const name of new Set(labels.filter((label) => /^[.<>]/.test(label)).map((label) => label.slice(1)))) {
      const key = name.startsWith("@@") ? (Reflect.ownKeys(owner).find((own) => spell(own) === name) ?? name) : name;
      changes.push({ kind: "property", owner, key, descriptor: Object.getOwnPropertyDescriptor(owner, key) });
    }
    for (const label of labels) {
      this.mayBeChance ||= this.looksRandom(place.parts!.get(label), label);
      if (label.startsWith("#")) this.secrets.push(label);
      if (place.assignable?.has(label))
        changes.push({ kind: "variable", owner, ...variableOf(label), value: contents.get(label) });
    }
  }
}

/** Leaves out the differences that come from using a package, as far as they can be told from its settings. */
function settingsAmong(labels: readonly Label[], place: Place, contents: Map<Label, unknown>): Label[] {
  // Bytes that have changed are a pool of randomness, and the numbers beside them say how much of it is used. Executors
  // that shared those would all draw the same "random" ids.
  const hasPool = labels.some((label) => ArrayBuffer.isView(contents.get(label)));
  return labels.filter((label) => {
    const value = contents.get(label);
    if (place.ignored?.has(label) || types.isPromise(value)) return false;
    if (hasPool && (typeof value === "number" || ArrayBuffer.isView(value))) return false;
    return !(typeof value === "object" && CACHE.test(label));
  });
}
