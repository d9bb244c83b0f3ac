import { findTimeZone } from "../../columns/time-zone.js";
import { count, flag, oneOf, optionCodec, text } from "../options.js";

const timeZone = optionCodec('a time zone such as "Europe/Paris" or "+01:00"', (id) => findTimeZone(id) && id);

/** The options that every file format has. */
export const TABLE_READ_OPTIONS = {
  basePath: text,
  pathGlobFilter: text,
  recursiveFileLookup: flag,
  maxExpansion: count(1),
  timeZone,
};
export const TABLE_WRITE_OPTIONS = {
  maxRecordsPerFile: count(0),
  partitionOverwriteMode: oneOf("static", "dynamic"),
  timeZone,
};
