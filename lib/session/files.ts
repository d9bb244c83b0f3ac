import { UsageError } from "../base/errors/lineal-error.js";
import type { SaveMode } from "../base/files/contract.js";
import { onDemand } from "../base/on-demand.js";

const whole = onDemand<typeof import("../base/files/whole-files.js")>(module, "../base/files/whole-files.js");

/**
 * Reads and writes small files whole, such as a model or a report, at any path that a DataFrame can use.
 * It needs no session.
 *
 * @example
 * await files.write("report/", { "total.txt": "35" }, { mode: "overwrite" });
 * new TextDecoder().decode(await files.read("report/total.txt")); // "35"
 */
export const files = {
  /** The bytes of one file, as they are stored. The path is a name, never a pattern. */
  read: (path: string): Promise<Uint8Array> => whole().readWhole(path),

  /** Writes a folder with these files, by name, all or nothing. By default it is an error if the folder exists. */
  async write(
    folder: string,
    contents: Readonly<Record<string, string | Uint8Array>>,
    { mode = "error" }: { readonly mode?: Exclude<SaveMode, "append"> | undefined } = {},
  ): Promise<void> {
    if (!["error", "overwrite", "ignore"].includes(mode))
      throw new UsageError("INVALID_SAVE_MODE", `files.write has no mode "${mode}". Use error, overwrite or ignore.`);
    await whole().writeWhole(folder, contents, mode);
  },
} as const;
