import { sqlFunction } from "./sql-function.js";

/** The operating system's name for the user. */
export const current_user = sqlFunction("current_user", [], "string", "never");
/** The same as `current_user`. */
export const user = sqlFunction("user", [], "string", "never");
/** The same as `current_user`. */
export const session_user = sqlFunction("session_user", [], "string", "never");
/** Always `default`. */
export const current_database = sqlFunction("current_database", [], "string", "never");
/** The same as `current_database`. */
export const current_schema = sqlFunction("current_schema", [], "string", "never");
/** Always `spark_catalog`. */
export const current_catalog = sqlFunction("current_catalog", [], "string", "never");
/** The path of the file that the row comes from, or empty text if it comes from none. */
export const input_file_name = sqlFunction("input_file_name", [], "string", "never");
/** The version of Lineal. */
export const version = sqlFunction("version", [], "string", "never");
