import { relative } from "node:path";
import { names } from "../lineage/names.js";
import { type Node, parentOf } from "../lineage/node.js";
import { describePartitioning } from "../lineage/partitioning.js";
import type { State } from "../scheduler/machine/state.js";

/** Past this many branches deep, lines are indented no further. */
const MAX_INDENT = 120;

/** A call site, relative to the working folder when it lies inside. */
export function shortSite(site: string): string {
  const short = relative(process.cwd(), site);
  return short.startsWith("..") ? site : short;
}

/** The lineage as a tree, the last operator first. `+-` begins a stage, and `(n)` is a number of partitions. */
export function debugString(root: Node, state: State): string {
  const lines: string[] = [];
  const shown = new Set<Node>();
  const stack = [{ node: root, lead: "", indent: "", note: "" }];
  for (let item = stack.pop(); item; item = stack.pop()) {
    const { node, lead, indent, note } = item;
    const repeated = shown.has(node);
    shown.add(node);
    lines.push(`${lead}${describe(node, state)}${note}${repeated ? " (as above)" : ""}`);
    if (repeated) continue;
    const branches = node.dependencies.length > 1;
    const parents = node.dependencies.map((dependency, i) => {
      const parent = parentOf(dependency);
      if (dependency.kind === "narrow" && !branches) return { node: parent, lead: indent, indent, note: "" };
      const deeper = indent.length < MAX_INDENT ? indent + (i < node.dependencies.length - 1 ? "|  " : "   ") : indent;
      return dependency.kind === "wide"
        ? { node: parent, lead: `${indent}+- `, indent: deeper, note: ` [shuffle, stage ${dependency.shuffle.id}]` }
        : { node: parent, lead: `${indent}|- `, indent: deeper, note: "" };
    });
    stack.push(...parents.reverse());
  }
  return lines.join("\n");
}

function describe({ origin, partitions, partitioning }: Node, state: State): string {
  const { id, label, site } = origin;
  const level = state.levels.get(id);
  return [
    `(${partitions}) ${label} #${id}`,
    names.has(origin) && JSON.stringify(names.get(origin)),
    site && `at ${shortSite(site)}`,
    partitioning && `[${describePartitioning(partitioning)}]`,
    level && `[${level}, cached ${state.blocks.get(id)?.size ?? 0}/${partitions}]`,
  ]
    .filter(Boolean)
    .join(" ");
}
