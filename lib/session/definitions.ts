import type { Node } from "../core/lineage/node.js";
import type { SessionEvent } from "../core/scheduler/events.js";

const MAX_KEPT = 20;

/** The latest RDDs that no job has touched, and from which no other has been made. It keeps none of them alive. */
export class Definitions {
  readonly #ends = new Map<number, WeakRef<Node>>();

  /** Oldest first. */
  get waiting(): Node[] {
    return [...this.#ends.values()].flatMap((end) => end.deref() ?? []);
  }

  add(node: Node): void {
    for (const dependency of node.dependencies) {
      this.#ends.delete((dependency.kind === "narrow" ? dependency : dependency.shuffle).parent.origin.id);
    }
    if (this.#ends.set(node.origin.id, new WeakRef(node)).size > MAX_KEPT)
      this.#ends.delete(this.#ends.keys().next().value!);
  }

  record(event: SessionEvent): void {
    if (event.kind !== "jobStart") return;
    for (const { operators } of event.stages) for (const { id } of operators) this.#ends.delete(id);
  }
}
