import { AnalysisError, LinealError } from "../../../base/errors/lineal-error.js";
import { listLocalFilesSync } from "../../../base/files/listing.js";
import type { Context } from "../../../core/rdd/context.js";
import { deferred } from "../../../core/rdd/primitives.js";
import { actionOf } from "../../../core/rdd/run.js";
import type { Schema } from "../../columns/data-type.js";
import { schemaToDdl } from "../../columns/type-names.js";
import { field, STRING } from "../../columns/types.js";
import { sourceOf } from "../../dataframe/sources.js";
import { openTable } from "../../formats/open-table.js";
import type { TableSource } from "../../formats/table-source.js";
import { type Description, descriptionText, parseDescription, storedText } from "./description.js";
import { forReading } from "./table-options.js";

/** About how many bytes of memory a stored byte becomes. */
const EXPANSION = 4;

/** A table as its description was when it was looked up. Its files are listed anew for each action. */
export class StoredTable {
  readonly source: TableSource;
  #bytes: number | undefined;

  constructor(
    private readonly context: Context,
    readonly name: string,
    readonly folder: string,
    readonly description: Description,
  ) {
    let named: TableSource | undefined;
    const withPaths = [...description.schema, field("input_file_name", STRING, false)];
    this.source = Object.assign(this.#sourceOf(description.schema, false), {
      withFileName: () => (named ??= this.#sourceOf(withPaths, true)),
      files: async () => (await this.#open()).files!(),
    });
  }

  /** Where the rows are. */
  get location(): string {
    return this.description.location ?? this.folder;
  }

  /** Forgets the estimate of its size. */
  refresh(): void {
    this.#bytes = undefined;
  }

  /** Fails if the table has been dropped or made anew in another way since it was looked up. */
  requireUnchanged(): void {
    if (descriptionText(this.#current()) !== descriptionText(this.description)) throw this.#changed("replaced");
  }

  #sourceOf(schema: Schema, hasPaths: boolean): TableSource {
    const { context, folder } = this;
    const size = (): number => (this.#bytes ??= sizeOf(this.location));
    return {
      description: `table ${this.name}`,
      schema,
      selects: this.description.format === "parquet",
      get sizeInBytes() {
        return size();
      },
      scan: (request) =>
        deferred("table", sourceOf(context, schema, [[]]).scan(request), async (options) => {
          // All the scans of one action share a listing, and so see one version of the table.
          const files = await actionOf("table", options).scope.share(
            `${folder} ${schemaToDdl(this.description.schema)}`,
            () => this.#open(),
          );
          if (request.selection && !files.selects) throw this.#changed("given other files");
          if (!hasPaths) return files.scan(request);
          // The folders may have more columns than the table declares, and the path comes after those.
          const place = (column: number): number => (column === schema.length - 1 ? files.schema.length : column);
          const filters = request.filters.map((filter) => ({ ...filter, column: place(filter.column) }));
          return files.withFileName!().scan({ ...request, columns: request.columns.map(place), filters });
        }),
    };
  }

  async #open(): Promise<TableSource> {
    const description = this.#current();
    const { format, schema, options, location = this.folder } = description;
    const files = await openTable(this.context, { format, paths: location, options: forReading(options), schema });
    return descriptionText(this.#current()) === descriptionText(description) ? files : this.#open();
  }

  #current(): Description {
    const text = storedText(this.folder);
    if (text === undefined) throw this.#changed("dropped");
    const description = parseDescription(text, this.folder);
    if (description.format !== this.description.format) throw this.#changed("given another format");
    if (schemaToDdl(description.schema) === schemaToDdl(this.description.schema)) return description;
    throw this.#changed("given other columns");
  }

  #changed(how: string): AnalysisError {
    return new AnalysisError(
      "TABLE_CHANGED",
      `The table "${this.name}" has been ${how} since this query was made. Make the query again.`,
    );
  }
}

function sizeOf(location: string): number {
  try {
    return (listLocalFilesSync(location)?.reduce((sum, { size }) => sum + size, 0) ?? Infinity) * EXPANSION;
  } catch (error) {
    if (error instanceof LinealError) return Infinity; // The scan will report what is wrong.
    throw error;
  }
}
