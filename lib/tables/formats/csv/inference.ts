import { fromSplits, runPartitions } from "../../../core/rdd/primitives.js";
import type { Schema } from "../../columns/data-type.js";
import { field } from "../../columns/types.js";
import type { OpenRequest } from "../file-format.js";
import { typeFor } from "./column-types.js";
import type { CsvReadOptions } from "./csv-options.js";
import { joinSplits, type Survey, surveyCsv } from "./csv-survey.js";
import { type Finding, findingOf, mergeFindings } from "./finding.js";
import { nameKey } from "./header.js";
import { type Notation, notationOf, type Surroundings } from "./notation.js";

/** For each field of a file, how it is written. Most files of a table agree, so only the others are listed. */
export interface Notations {
  readonly usual: readonly Notation[];
  readonly byPath: ReadonlyMap<string, readonly Notation[]>;
}

interface Column {
  readonly name: string;
  finding: Finding;
  readonly heldBy: Set<Survey>;
}

/** Runs a job over every row, judges each file by itself, and matches the files' columns by name. */
export async function inferCsv(
  { context, partitions, files }: OpenRequest,
  options: CsvReadOptions,
): Promise<{ schema: Schema; notations: Notations }> {
  const name = "infer CSV schema";
  const parts = await runPartitions(fromSplits(context, name, [...partitions], surveyCsv(options)), { name });
  const surveys = joinSplits(parts.flat()).filter(({ columns }) => columns.length > 0);
  const byKey = new Map<string, Column>();
  const notations = surveys.map((survey) => {
    const used = survey.columns.slice(0, survey.used);
    const profiles = used.map(({ profile }) => profile);
    const { decimalSeparator } = options;
    const around: Surroundings = { delimiter: survey.delimiter, decimalSeparator, columns: () => profiles };
    return used.map(({ name, profile }) => {
      const notation = notationOf(profile, around);
      const { doubt, ...judged } = findingOf(profile, notation, around);
      const finding = { ...judged, doubt: doubt && { ...doubt, path: survey.paths[0] } };
      const known = byKey.get(nameKey(name));
      if (known === undefined) byKey.set(nameKey(name), { name, finding, heldBy: new Set([survey]) });
      else known.finding = mergeFindings(known.finding, finding);
      known?.heldBy.add(survey);
      return notation;
    });
  });

  const columns = [...byKey.values()];
  const firstPath = surveys[0]?.paths[0];
  const where = files.length === 1 ? firstPath : `${firstPath} and the files read with it`;
  const schema = columns.map(({ name, finding }) => {
    const { type, doubt } = typeFor(finding, options.preferDate ?? true);
    if (doubt) context.warn(doubt.code, `Column "${name}" of ${doubt.path ?? where} ${doubt.text}.`);
    return field(name, type);
  });
  const partial = columns.find(({ heldBy }) => heldBy.size < surveys.length);
  if (partial !== undefined) {
    const example = `${surveys.find((survey) => !partial.heldBy.has(survey))!.paths[0]} has no "${partial.name}"`;
    context.warn("COLUMNS_DIFFER", `The files differ in their columns: ${example}. What a file lacks is null.`);
  }
  return { schema, notations: indexByPath(surveys, notations) };
}

function indexByPath(surveys: readonly Survey[], notations: readonly (readonly Notation[])[]): Notations {
  const usual = notations[0] ?? [];
  const key = JSON.stringify(usual);
  const others = surveys.flatMap(({ paths }, i) =>
    JSON.stringify(notations[i]) === key ? [] : paths.map((path) => [path, notations[i]!] as const),
  );
  return { usual, byPath: new Map(others) };
}
