import { UsageError } from "../../base/errors/lineal-error.js";
import type { Shipped } from "../closure/shipped.js";
import { callSite } from "../lineage/call-site.js";
import type { Node, Origin, Shuffle, ShuffleFormat } from "../lineage/node.js";
import { postOrder } from "../lineage/post-order.js";
import type { Scope } from "../lineage/scope.js";
import type { Context } from "./context.js";

/** A node, but for its origin. */
export type Shape<N = Node> = N extends Node ? Omit<N, "origin"> : never;

/** Makes a shuffle for the node being built. The nth that a node asks for has the same id on every build. */
export type MakeShuffle = (parent: Node, buckets: number, format: Shipped<ShuffleFormat>) => Shuffle;

/** On whose behalf jobs are run. */
export interface Action {
  readonly name: string;
  readonly callSite: string | undefined;
  readonly signal: AbortSignal | undefined;
  /** Each job holds it. An action that runs several jobs over one source must hold it between them too. */
  readonly scope: Scope;
}

export interface Blueprint {
  readonly label: string;
  readonly parents: readonly Draft[];
  /** Pure, and cheap: it runs at once, and again if a parent turns out differently. */
  readonly build: (parents: Node[], shuffle: MakeShuffle) => Shape;
  /** For a node that cannot be known without looking at files or data. It runs once, at the first action. */
  readonly settle?: (parents: Node[], action: Action) => Promise<Shape>;
}

interface Unsettled {
  readonly parents: readonly Draft[];
  readonly settle: (action: Action) => Node | Promise<Node>;
}

/**
 * An RDD's hold on its node. Some of a lineage is unknown until an action may look: which files exist, where a sort's
 * ranges end, how an adaptive query goes on. Until then a draft has a provisional node, which is good for display. The
 * first action settles the drafts behind it, parents first, and from then on their nodes never change.
 */
export class Draft {
  #node: Node;
  #unsettled: Unsettled | undefined;
  #settling: Promise<void> | undefined;

  constructor(
    readonly context: Context,
    { label, parents, build, settle }: Blueprint,
  ) {
    if (parents.some((parent) => parent.context !== context)) {
      throw new UsageError("DIFFERENT_SESSIONS", `${label} cannot combine data from two different sessions.`);
    }
    const origin = Object.freeze({ id: context.nextId("rdd"), label, site: callSite() });
    const shuffleIds: number[] = [];
    const nodeOf = (shape: Shape): Node => Object.freeze({ ...shape, origin });
    const built = (from: Node[]): Node => nodeOf(build(from, shuffleMaker(context, origin, shuffleIds)));

    const provisional = parents.map(({ node }) => node);
    this.#node = built(provisional);
    this.#unsettled = {
      parents,
      settle: (action) => {
        const final = parents.map(({ node }) => node);
        if (settle) return settle(final, action).then(nodeOf);
        return final.every((node, i) => node === provisional[i]) ? this.#node : built(final);
      },
    };
    for (const watcher of context.definitionWatchers) watcher(this.#node);
  }

  get node(): Node {
    return this.#node;
  }

  async settled(action: Action): Promise<Node> {
    for (const draft of postOrder<Draft>(this, (each) => each.#unsettled?.parents ?? [])) {
      while (draft.#unsettled) {
        // If another action is at it, wait. Should that one be cancelled or fail, this one has its own try.
        if (draft.#settling) await draft.#settling.catch(() => undefined);
        else
          await (draft.#settling = draft
            .#settle(draft.#unsettled, action)
            .finally(() => (draft.#settling = undefined)));
      }
    }
    return this.#node;
  }

  /** Has the next action put an equivalent node in place of this one. It is the one exception to "never change". */
  replaceAtNextAction(replace: (node: Node, action: Action) => Promise<Node>): void {
    const before = this.#unsettled;
    this.#unsettled = {
      parents: before?.parents ?? [],
      settle: async (action) => replace(before ? await before.settle(action) : this.#node, action),
    };
  }

  async #settle(unsettled: Unsettled, action: Action): Promise<void> {
    this.#node = await unsettled.settle(action);
    if (this.#unsettled === unsettled) this.#unsettled = undefined;
  }
}

function shuffleMaker(context: Context, { label, site }: Origin, ids: number[]): MakeShuffle {
  let made = 0;
  return (parent, buckets, format) => {
    const id = (ids[made++] ??= context.nextId("stage"));
    return Object.freeze({ id, origin: { label, site }, parent, buckets, format });
  };
}

/** A draft with at least one parent. */
export const derive = (label: string, parents: readonly Draft[], build: Blueprint["build"]): Draft =>
  new Draft(parents[0]!.context, { label, parents, build });
