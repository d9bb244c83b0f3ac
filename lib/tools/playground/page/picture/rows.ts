/** The order of the picture's rows. Each comes after all that it reads, and right after one of those if it can. */
import type { RddInput, ShownRdd } from "../../protocol.js";

export type Row =
  | { readonly kind: "rdd"; readonly rdd: ShownRdd }
  /** `rdd` is the one whose records are shuffled. */
  | { readonly kind: "shuffle"; readonly rdd: ShownRdd; readonly shuffle: number; readonly reader: ShownRdd };

const MAX_ROWS = 80;

export function rowsOf(rdds: ReadonlyMap<number, ShownRdd>): Row[] {
  const [rows, done] = [[] as Row[], new Set<string>()];
  const isNew = (key: string): boolean => done.size < done.add(key).size;
  const add = (rdd: ShownRdd): void => {
    if (!isNew(`rdd ${rdd.id}`)) return;
    for (const input of rdd.inputs) {
      const parent = rdds.get(input.rdd);
      if (parent) add(parent);
      if (parent && input.kind === "wide" && isNew(`shuffle ${input.shuffle}`))
        rows.push({ kind: "shuffle", rdd: parent, shuffle: input.shuffle, reader: rdd });
    }
    rows.push({ kind: "rdd", rdd });
  };
  const latest = [...rdds.values()].sort((a, b) => a.id - b.id).slice(-MAX_ROWS);
  const parents = new Set(latest.flatMap(({ inputs }) => inputs.map(({ rdd }) => rdd)));
  const kept = new Set(latest.map(({ id }) => id));
  for (const id of rdds.keys()) if (!kept.has(id)) done.add(`rdd ${id}`);
  for (const rdd of latest) if (!parents.has(rdd.id)) add(rdd);
  return rows;
}

export const gives = (row: Row | undefined, input: RddInput): boolean =>
  input.kind === "wide"
    ? row?.kind === "shuffle" && row.shuffle === input.shuffle
    : row?.kind === "rdd" && row.rdd.id === input.rdd;
