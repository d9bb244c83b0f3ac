import type { VertexId } from "../elements.js";

/** Ids are most often small whole numbers. Those are their own place in an array, which is many times quicker than a Map. */
const DIRECT_LIMIT = 2 ** 24;

/** Numbers the ids that it meets from 0, in order of arrival. */
export class Slots {
  readonly ids: VertexId[] = [];
  /** For each small id, its slot plus one. */
  private direct = new Int32Array(1024);
  private readonly others = new Map<VertexId, number>();

  /** The slots of these ids, which are all different, are their places in the list. */
  static of(ids: ArrayLike<VertexId>, count = ids.length): Slots {
    const slots = new Slots();
    for (let i = 0; i < count; i++) slots.add(ids[i]!);
    return slots;
  }

  /** Gives -1 for an id that it has not met. */
  find(id: VertexId): number {
    if (!isDirect(id)) return this.others.get(id) ?? -1;
    return id < this.direct.length ? this.direct[id]! - 1 : -1;
  }

  add(id: VertexId): number {
    const known = this.find(id);
    if (known >= 0) return known;
    if (!isDirect(id)) this.others.set(id, this.ids.length);
    else this.reaching(id)[id] = this.ids.length + 1;
    return this.ids.push(id) - 1;
  }

  private reaching(id: number): Int32Array {
    if (id < this.direct.length) return this.direct;
    const grown = new Int32Array(2 ** (32 - Math.clz32(id)));
    grown.set(this.direct);
    return (this.direct = grown);
  }
}

const isDirect = (id: VertexId): id is number => typeof id === "number" && id >>> 0 === id && id < DIRECT_LIMIT;
