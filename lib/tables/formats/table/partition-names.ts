const NULL_VALUE = "__HIVE_DEFAULT_PARTITION__";

// eslint-disable-next-line no-control-regex -- Control characters are among those that Hive escapes.
const SPECIAL = /[\x00-\x1f\x7f"#%'*/:=?\\{[\]^<>|]/g;

const escaped = (character: string): string =>
  `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;

/** The Hive-style folder `name=value`. No name or value can leave the table's folder or hide its files. */
export function partitionFolder(name: string, value: string | null): string {
  const text = value === null ? NULL_VALUE : value.replace(SPECIAL, escaped);
  const distinct = value === NULL_VALUE ? text.replace("_", escaped) : text;
  return `${name.replace(SPECIAL, escaped).replace(/^\./, escaped)}=${distinct}`;
}

export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** Begins the name of the one file of a partitioned table that has no rows, and so no partitions. */
export const PLACEHOLDER = "part-empty-";

const PLACEHOLDER_PATH = new RegExp(String.raw`(?:^|[\\/])${PLACEHOLDER}[\da-f]{16}-[^\\/]*$`);

export const isPlaceholder = (path: string): boolean => PLACEHOLDER_PATH.test(path);

/** The names and values that the partition folders among these stand for. */
export const partitionPairs = (folders: readonly string[]): (readonly [string, string | null])[] =>
  folders.map(parsePartitionFolder).filter((pair) => pair !== undefined);

function parsePartitionFolder(folder: string): readonly [string, string | null] | undefined {
  const equals = folder.indexOf("=");
  if (equals <= 0) return undefined;
  const value = folder.slice(equals + 1);
  return [unescaped(folder.slice(0, equals)), value === NULL_VALUE ? null : unescaped(value)];
}

/** Hive escapes only ASCII, but Arrow and DuckDB also escape the bytes of UTF-8. */
function unescaped(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}
