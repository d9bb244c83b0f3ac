import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import { BadRows } from "../textual/bad-rows.js";
import { CellDictionary, UNDECODABLE } from "./cell-dictionary.js";
import type { Cells } from "./cells.js";
import type { CsvReadOptions } from "./csv-options.js";
import { profilePlain } from "./fast-values.js";
import { nameKey } from "./header.js";
import { type CsvLayout, findLayout } from "./layout.js";
import { emptyProfile, mergeProfiles, observer, PLAINLY_TEXT, type Profile, Trait } from "./profile.js";
import { RecordScanner } from "./record-scanner.js";

/** What some splits hold. Plain data. */
export interface Survey {
  /** In order of first appearance. `lackedBy` is a file that does not have the column. */
  readonly columns: readonly { readonly name: string; readonly profile: Profile; readonly lackedBy?: string }[];
  readonly delimiters: readonly string[];
  readonly firstPath: string;
}

export const EMPTY_SURVEY: Survey = { columns: [], delimiters: [], firstPath: "" };

/** Columns are matched by name. */
export function mergeSurveys(a: Survey, b: Survey): Survey {
  if (a.columns.length === 0 || b.columns.length === 0) return a.columns.length === 0 ? b : a;
  const later = new Map(b.columns.map((column) => [nameKey(column.name), column]));
  const columns = a.columns.map(({ name, profile, lackedBy }) => {
    const other = later.get(nameKey(name));
    later.delete(nameKey(name));
    if (other === undefined) return { name, profile, lackedBy: lackedBy ?? b.firstPath };
    return { name, profile: mergeProfiles(profile, other.profile), lackedBy: lackedBy ?? other.lackedBy };
  });
  return {
    columns: [...columns, ...Array.from(later.values(), (column) => ({ ...column, lackedBy: a.firstPath }))],
    delimiters: [...new Set([...a.delimiters, ...b.delimiters])],
    firstPath: a.firstPath,
  };
}

/** The task of the inference job. It yields an empty batch now and then, so that it can be cancelled. */
export const surveyCsv = remote(
  module,
  (options: CsvReadOptions) =>
    async function* (splits: readonly FileSplit[], task: Task): AsyncGenerator<Survey[]> {
      let survey = EMPTY_SURVEY;
      for (const split of splits) {
        const layout = await findLayout(split.file, options);
        const columns = layout.names.map((name) => ({ name, profile: emptyProfile() }));
        if (options.inferSchema !== false) {
          yield* profileSplit(
            layout,
            split,
            options,
            task,
            columns.map(({ profile }) => profile),
          );
        }
        const delimiters = [String.fromCharCode(...layout.dialect.delimiter)];
        survey = mergeSurveys(survey, { columns, delimiters, firstPath: split.file.path });
      }
      yield [survey];
    },
);

/** Few enough that the cells of all the columns stay in the processor's cache. */
const ROWS_AT_ONCE = 2048;

async function* profileSplit(
  layout: CsvLayout,
  split: FileSplit,
  options: CsvReadOptions,
  task: Task,
  profiles: readonly Profile[],
): AsyncGenerator<never[]> {
  const profilers = profiles.map((profile) => columnProfiler(profile, layout, options));
  const { samplingRatio = 1, mode = "FAILFAST" } = options;
  const end = layout.source.streamed ? split.file.size : split.end;
  const enough = samplingRatio === 1 ? Infinity : split.start + (end - split.start) * samplingRatio;
  let rest: Int32Array | undefined;
  for await (const cells of new RecordScanner(layout, split, [...profiles.keys()], ROWS_AT_ONCE).scan(task.meter)) {
    for (const [row, reason] of cells.defects) {
      const offset = cells.offset + cells.rowStarts[row]!;
      if (mode === "FAILFAST") await new BadRows(layout.source).report([{ offset, reason, required: false }]);
      if (mode !== "DROPMALFORMED") continue;
      for (const column of profiles.keys())
        cells.ends[cells.baseOf(column) + row] = cells.starts[cells.baseOf(column) + row]!;
    }
    rest ??= new Int32Array(cells.capacity);
    for (const [column, profile] of profilers.entries()) profile(cells, cells.baseOf(column), rest);
    if (cells.offset + cells.rowEnds[cells.rows - 1]! >= enough) return;
    yield [];
  }
}

function columnProfiler(
  profile: Profile,
  layout: CsvLayout,
  options: CsvReadOptions,
): (cells: Cells, base: number, rest: Int32Array) => void {
  const observe = observer(options);
  const dictionary = new CellDictionary(layout, false);
  // The fast loop knows the default spellings only.
  const fast = options.decimalSeparator !== "," && !/^-?\d/.test(options.nullValue ?? "");
  const isoDates = options.dateFormat === undefined && options.timestampFormat === undefined;
  const isText = (): boolean => profile.odd.length >= PLAINLY_TEXT || (profile.traits & Trait.code) !== 0;
  return (cells, base, rest) => {
    if (isText()) return;
    const left = fast ? profilePlain(cells, base, isoDates, profile, rest) : cells.rows;
    dictionary.startBatch();
    const { texts } = dictionary;
    for (let i = 0, seen = texts.length; i < left; i++) {
      const code = dictionary.codeOf(cells, base + (fast ? rest[i]! : i));
      if (code !== UNDECODABLE && code < seen) continue;
      seen = texts.length;
      observe(profile, texts[code] ?? "\ufffd");
      if (isText()) return;
    }
  };
}
