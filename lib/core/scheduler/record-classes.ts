/*
 * A record's methods use the state of its class, of which each executor has one copy. No function of a job need mention
 * the class, so the job itself brings that copy up to date.
 */
import { LinealError } from "../../base/errors/lineal-error.js";
import type { Warning } from "../../base/errors/warnings.js";
import { shipRegistrations } from "../closure/records/register-class.js";
import { mayDiffer, methodsDiffer, type Version, versionsIn } from "../closure/records/versions.js";
import { ship } from "../closure/ship.js";
import type { Shipped } from "../closure/shipped.js";
import { type Node, parentOf } from "../lineage/node.js";
import { postOrder } from "../lineage/post-order.js";
import type { Recipe } from "../lineage/recipe.js";
import type { Stage } from "./machine/state.js";
import { DriverBroadcast } from "./shared-variables.js";

export interface RecordClasses {
  /** What each task revives first: the registered classes, and those whose state has changed. */
  readonly current: readonly Shipped<unknown>[];
  warningsFor(recipe: Recipe): Warning[];
}

const stored = new WeakMap<Shipped<unknown>, readonly Version[]>();

/** Notes the classes of the stored records that `read` gives. */
export function withRecordsOf<R extends Shipped<unknown>>(read: R, classes: readonly Version[]): R {
  stored.set(read, classes);
  return read;
}

const versionsOf = (value: Shipped<unknown>): Version[] => [
  ...versionsIn(value.wire),
  ...(stored.get(value) ?? []),
  ...value.handles.flatMap((handle) => (handle instanceof DriverBroadcast ? versionsOf(handle.shipped) : [])),
];

/** Each version of a class that anything in a lineage holds. */
export function versionsBehind(last: Node): Version[] {
  const functions = postOrder(last, (node) => node.dependencies.map(parentOf)).flatMap((node) => [
    node.compute,
    ...node.dependencies.flatMap((dependency) => (dependency.kind === "wide" ? dependency.shuffle.format : [])),
  ]);
  return [...new Set(functions.flatMap(versionsOf))];
}

/** How each class was at the last job, until it is first seen to vary. From then on no executor's copy is trusted. */
const history = new WeakMap<object, Version | "varies">();

export function recordClassesFor({ node, shuffle }: Stage): RecordClasses {
  const byClass = new Map<object, Version[]>();
  for (const version of [...versionsBehind(node), ...(shuffle ? versionsOf(shuffle.format) : [])])
    byClass.set(version.type, [...(byClass.get(version.type) ?? []), version]);

  const current = shipRegistrations();
  const outdated = new Set<Version>();
  const failures: Warning[] = [];
  for (const [type, versions] of byClass) {
    try {
      const shipped = ship([type], `the class ${nameOf(type)}`);
      const now = versionsIn(shipped.wire).find((version) => version.type === type);
      const last = history.get(type);
      const varies = !now || last === "varies" || [...versions, last ?? now].some((each) => mayDiffer(each, now));
      history.set(type, varies ? "varies" : now);
      if (!varies) continue;
      current.push(shipped);
      for (const version of versions) if (now && methodsDiffer(version, now)) outdated.add(version);
    } catch (error) {
      if (!(error instanceof LinealError)) throw error;
      failures.push(stale(`Records of ${nameOf(type)} go on using an earlier state of their class. ${error.message}`));
    }
  }
  return {
    current,
    warningsFor: ({ computed }) =>
      outdated.size === 0 ? failures : [...failures, ...computed.flatMap(({ node }) => overridesBy(node, outdated))],
  };
}

/** A function brings the state that it captured when it was defined, and that then holds for its whole task. */
const overridesBy = ({ compute, origin }: Node, outdated: ReadonlySet<Version>): Warning[] =>
  versionsIn(compute.wire)
    .filter((version) => outdated.has(version))
    .map(({ type }) =>
      stale(
        `A static field of ${nameOf(type)}, or a variable that its methods use, has changed since ${origin.label}` +
          `${origin.site ? ` at ${origin.site}` : ""} copied the class. Wherever that operator runs, the methods use ` +
          "the earlier value. Define the operator again after the change, or pass the value as an argument.",
      ),
    );

const stale = (message: string): Warning => ({ code: "STALE_CLASS_STATE", message });

const nameOf = (type: object): string => (typeof type === "function" && type.name) || "(anonymous)";
