import { aggregateDocs } from "../functions/aggregates/resolve.js";
import { scalarFunctions } from "../functions/scalar/registry.js";

/** The functions that the analyzer itself provides. */
export const structuralFunctions = [
  { name: "explode", aliases: ["explode_outer"], doc: "A row for each element of an array or entry of a map." },
  { name: "posexplode", aliases: ["posexplode_outer"], doc: "Like explode, with each element's position." },
  { name: "inline", aliases: ["inline_outer"], doc: "A row for each struct in an array." },
  { name: "stack", aliases: [], doc: "Lays its values out in a given number of rows." },
  {
    name: "session_window",
    aliases: [],
    doc: "The session `{start, end}` of a time, given a gap such as `'5 minutes'`. As a key of GROUP BY, it merges the sessions that touch.",
  },
  { name: "grouping", aliases: [], doc: "1 where a key has been aggregated away, and otherwise 0." },
  { name: "grouping_id", aliases: [], doc: "The grouping of every key, as the bits of one number." },
];

/** What each built-in function does, under each of its names. */
export const builtInFunctions: ReadonlyMap<string, string> = new Map(
  [...scalarFunctions, ...aggregateDocs, ...structuralFunctions].flatMap(({ name, aliases, doc }) =>
    [name, ...aliases].map((known) => [known, doc] as const),
  ),
);
