import { basename, dirname } from "node:path";

/** A file as it was when it was listed. Reading fails if it has changed since, so a recomputed partition is the same. */
export interface FileInfo {
  /** Absolute, with its scheme unless it is local. */
  readonly path: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
  /** What tells it from another file of the same size and time: an inode and its change time, or an ETag. */
  readonly identity?: string | undefined;
  /** How many times its size the file may become when it is decompressed, if the user has said. */
  readonly maxExpansion?: number | undefined;
  /** For a file on the web: its URL with the secrets that `path` leaves out, and the server's name for its version. */
  readonly web?: { readonly address: string; readonly etag: string | null };
}

export interface OpenFile {
  /** Fills `into` from `position` on, and gives the count of bytes: fewer only at the end of the file. */
  read(into: Uint8Array, position: number): Promise<number>;
  close(): void;
}

export type SaveMode = "error" | "overwrite" | "append" | "ignore";

/** Where tasks put files that nobody may see yet. Plain data. */
export interface Staging {
  /** Unique to the job, and safe in a file name. */
  readonly id: string;
  readonly path: string;
}

/** A finished file that awaits the commit. Plain data. */
export interface StagedFile {
  /** Its path within the output folder, with `/` between the parts. */
  readonly name: string;
  /** Where the file system keeps it until then. */
  readonly location: string;
  readonly size: number;
}

/** What a commit does to the files of a folder. */
export interface Change {
  readonly added: readonly StagedFile[];
  /** Paths within the folder, as in a staged file's name. */
  readonly removed: readonly string[];
}

/**
 * Settles what an append does, given the paths within the folder of what `list` finds there. No other writer can
 * commit between this call and the commit. It may throw to refuse.
 */
export type Amend = (existing: readonly string[]) => Change;

export interface OutputJob {
  readonly staging: Staging;
  /**
   * Publishes exactly these files and `_SUCCESS`, all or nothing. It cleans up after itself, even when it fails.
   * An append to a folder that exists makes the change that `amend` gives instead.
   */
  commit(files: readonly StagedFile[], amend?: Amend): Promise<void>;
  abort(): Promise<void>;
}

/** One attempt at one file. Await each call before the next; the bytes may be reused once `write` has resolved. */
export interface OutputFile {
  write(data: Uint8Array | string): Promise<void>;
  close(): Promise<StagedFile>;
  /** Gives the file up. It never fails. */
  discard(): Promise<void>;
}

/** Decides from its path below the listed folder, split into names, whether a subfolder is worth entering. */
export type FolderFilter = (names: readonly string[]) => boolean;

/**
 * A place that holds files. Each has a commit of its own, since not all can rename, and a listing that hides what
 * that commit has not finished. Failures are `IOError`s.
 */
export interface FileSystem {
  /** The least that is worth asking for in one `read`. */
  readonly readBytes: number;
  /** The absolute form of a path. Every other method takes that form. */
  resolve(path: string): string;
  stat(path: string): Promise<FileInfo | "folder" | undefined>;
  /**
   * The files of one committed version at any depth, in any order. Of those that `isHidden` names it gives only the
   * descriptors, including those of the `tablesAbove`. `enter` only saves work.
   */
  list(folder: string, enter?: FolderFilter): Promise<FileInfo[]>;
  open(file: FileInfo): Promise<OpenFile>;
  /** Removes a file or a whole folder, if it exists. */
  remove(path: string): Promise<void>;
  /** In mode "error", the commit fails if the path has appeared meanwhile. */
  beginOutput(path: string, mode: Exclude<SaveMode, "ignore">): Promise<OutputJob>;
  createOutputFile(staging: Staging, name: string): Promise<OutputFile>;
}

/** Markers, checksums and work in progress, as Spark and Hadoop name them. `_id=1` is a partition folder. */
export function isHidden(name: string): boolean {
  return name.startsWith(".") || (name.startsWith("_") && !name.includes("="));
}

/** Hadoop marks a folder on S3 with an empty object, and a copy of the bucket has it as a file. */
export const isFolderMarker = ({ path, size }: FileInfo): boolean => size === 0 && path.endsWith("_$folder$");

/** Begins the name of a descriptor: a hidden file that is committed and listed with the data that it describes. */
export const DESCRIPTOR = "_partitioning-";

export const isDescriptor = (name: string): boolean => name.startsWith(DESCRIPTOR) && isHidden(name);

/** The folders of which this one is a partition, nearest first. Each may be the top of its table. */
export function tablesAbove(folder: string): string[] {
  const above: string[] = [];
  for (let path = folder; basename(path).includes("="); path = dirname(path)) above.push(dirname(path));
  return above;
}
