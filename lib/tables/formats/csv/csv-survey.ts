import type { FileSplit } from "../../../base/files/splits.js";
import { remote } from "../../../core/closure/remote.js";
import type { Task } from "../../../core/lineage/task.js";
import { BadRows } from "../textual/bad-rows.js";
import { filePatternParser } from "../textual/zone-abbreviations.js";
import { notationDelimiter } from "./binding.js";
import { CellDictionary, UNDECODABLE } from "./cell-dictionary.js";
import type { Cells } from "./cells.js";
import type { CsvReadOptions } from "./csv-options.js";
import { profilePlain } from "./fast-values.js";
import { type CsvLayout, findLayout } from "./layout.js";
import { emptyProfile, isPlainlyText, mergeProfiles, observer, type Profile, Trait } from "./profile.js";
import { isPadding, UNQUOTED } from "./record-parser.js";
import { RecordScanner } from "./record-scanner.js";

/** What a split holds, or a file, or several files that no judgement could tell apart. Plain data. */
export interface Survey {
  readonly paths: string[];
  readonly delimiter: string;
  readonly columns: readonly { readonly name: string; profile: Profile }[];
  /** How many of the columns have a name or a value. The others come from delimiters at the end of each line. */
  used: number;
}

function absorb(into: Survey, other: Survey): void {
  into.columns.forEach((column, i) => (column.profile = mergeProfiles(column.profile, other.columns[i]!.profile)));
  into.used = Math.max(into.used, other.used);
}

/** Makes one survey of those of the splits of each file. */
export function joinSplits(surveys: readonly Survey[]): Survey[] {
  const byPath = new Map<string, Survey>();
  for (const survey of surveys) {
    const known = byPath.get(survey.paths[0]!);
    if (known === undefined) byPath.set(survey.paths[0]!, survey);
    else absorb(known, survey);
  }
  return [...byPath.values()];
}

/** Everything that the notation of a file's columns depends on. */
const likeness = ({ delimiter, used, columns }: Survey): string =>
  JSON.stringify([
    delimiter,
    used,
    columns.map(({ name, profile }) => [name, profile.readings, profile.traits, profile.odd.length > 0]),
  ]);

/** The task of the inference job. It yields an empty batch now and then, so that it can be cancelled. */
export const surveyCsv = remote(
  module,
  (options: CsvReadOptions) =>
    async function* (splits: readonly FileSplit[], task: Task): AsyncGenerator<Survey[]> {
      // Whole files that are alike share a survey, so that thousands of them do not flood the driver.
      const surveys = new Map<string | FileSplit, Survey>();
      for (const split of splits) {
        const { file, start, end } = split;
        const layout = await findLayout(file, options);
        const columns = layout.names.map((name) => ({ name, profile: emptyProfile() }));
        const survey = { paths: [file.path], delimiter: notationDelimiter(layout), columns, used: layout.width.least };
        if (options.inferSchema !== false || survey.used < columns.length) {
          yield* surveySplit(layout, split, options, task, survey);
        }
        const key = start === 0 && end >= file.size ? likeness(survey) : split;
        const alike = surveys.get(key);
        if (alike === undefined) surveys.set(key, survey);
        else absorb(alike, survey);
        alike?.paths.push(file.path);
      }
      yield [...surveys.values()];
    },
);

const POINT = 46;

/** Few enough that the cells of all the columns stay in the processor's cache. */
const ROWS_AT_ONCE = 2048;

async function* surveySplit(
  layout: CsvLayout,
  split: FileSplit,
  options: CsvReadOptions,
  task: Task,
  survey: Survey,
): AsyncGenerator<never[]> {
  const profiles = survey.columns.map(({ profile }) => profile);
  const profilers = options.inferSchema === false ? [] : profiles.map((one) => columnProfiler(one, layout, options));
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
    for (let column = profiles.length - 1; column >= survey.used; column--) {
      if (hasValue(cells, cells.baseOf(column))) survey.used = column + 1;
    }
    rest ??= new Int32Array(cells.capacity);
    for (const [column, profile] of profilers.entries()) profile(cells, cells.baseOf(column), rest);
    if (cells.offset + cells.rowEnds[cells.rows - 1]! >= enough) return;
    yield [];
  }
}

function hasValue({ bytes, starts, ends, rows }: Cells, base: number): boolean {
  for (let cell = base; cell < base + rows; cell++) {
    for (let at = starts[cell]!; at < ends[cell]!; at++) if (!isPadding(bytes[at]!)) return true;
  }
  return false;
}

/** Whether the cells all have the same number of places, as decimals do, and some have more digits than a double. */
function holdsLongDecimals({ bytes, starts, ends, rows }: Cells, base: number): boolean {
  let [places, longest] = [0, 0];
  for (let cell = base; cell < base + rows; cell++) {
    const [start, end] = [starts[cell]!, ends[cell]!];
    if (start === end) continue;
    places ||= end - start - bytes.subarray(start, end).lastIndexOf(POINT);
    if (places > end - start || bytes[end - places] !== POINT) return false;
    longest = Math.max(longest, end - start);
  }
  return longest > 16;
}

/** Whether some cell is in quotes, other than a date that the user has given the pattern for. */
function quotedTextFinder(layout: CsvLayout, options: CsvReadOptions): (cells: Cells, base: number) => boolean {
  const parsers = [options.dateFormat, options.timestampFormat].flatMap((one) => (one ? [filePatternParser(one)] : []));
  return ({ bytes, starts, ends, quoting, rows }, base) => {
    let cell = base;
    while (cell < base + rows && quoting[cell] === UNQUOTED) cell++;
    return (
      cell < base + rows && !parsers.some((parse) => parse(layout.charset.show(bytes, starts[cell]!, ends[cell]!)))
    );
  };
}

function columnProfiler(
  profile: Profile,
  layout: CsvLayout,
  options: CsvReadOptions,
): (cells: Cells, base: number, rest: Int32Array) => void {
  const observe = observer(options, layout.writtenByLineal && options.decimalSeparator === undefined);
  const hasQuotedText = layout.quotesMeanText ? quotedTextFinder(layout, options) : undefined;
  const dictionary = new CellDictionary(layout, false);
  // The fast loop knows the default spellings only.
  const mayBeFast = options.decimalSeparator !== "," && !options.nullValue?.some((text) => /^-?\d/.test(text));
  const isoDates = options.dateFormat === undefined && options.timestampFormat === undefined;
  const isText = (): boolean => isPlainlyText(profile);
  return (cells, base, rest) => {
    if (hasQuotedText?.(cells, base)) profile.traits |= Trait.code;
    if (isText()) return;
    const fast = mayBeFast && !(layout.writtenByLineal && holdsLongDecimals(cells, base));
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
