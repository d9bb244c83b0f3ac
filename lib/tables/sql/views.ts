import { AnalysisError } from "../../base/errors/lineal-error.js";
import type { Query } from "../dataframe/query.js";

export type ViewLookup = (name: string) => Query | undefined;

/**
 * A name for a query. One made from a DataFrame is fixed. One made in SQL means whatever its text means now, as in
 * Spark, so it is analysed again when a view or a table that it reads has been replaced.
 */
export class View {
  #latest: { readonly query: Query; readonly reads: Map<string, Query | undefined> } | undefined;
  #opening = false;

  constructor(
    readonly name: string,
    private readonly define: (lookup: ViewLookup) => Query,
  ) {}

  /** What it meant when it was last opened. */
  get query(): Query | undefined {
    return this.#latest?.query;
  }

  open(lookup: ViewLookup): Query {
    if (this.#opening) {
      throw new AnalysisError(
        "RECURSIVE_VIEW",
        `The view "${this.name}" would read itself. Give the new view another name.`,
      );
    }
    this.#opening = true;
    try {
      return this.#current(lookup);
    } finally {
      this.#opening = false;
    }
  }

  #current(lookup: ViewLookup): Query {
    if (this.#latest && [...this.#latest.reads].every(([name, query]) => lookup(name) === query))
      return this.#latest.query;
    const reads = new Map<string, Query | undefined>();
    const query = this.define((name) => reads.set(name, lookup(name)).get(name));
    this.#latest = { query, reads };
    return query;
  }
}

/** Finds views by name, in any case. A view hides a stored table of the same name. */
export function lookupIn(views: ReadonlyMap<string, View>, tables: ViewLookup): ViewLookup {
  const found = new Map<View, Query>();
  const lookup: ViewLookup = (name) => {
    const view = views.get(name.toLowerCase());
    if (view && !found.has(view)) found.set(view, view.open(lookup));
    return view ? found.get(view) : tables(name);
  };
  return lookup;
}
