import { sqlFunction } from "./sql-function.js";

export const concat = sqlFunction("concat", ["...any"], "string");
export const upper = sqlFunction("upper", ["text"], "string");
export const coalesce = sqlFunction("coalesce", ["...any"], "common", "last");
export const round = sqlFunction("round", ["number", "number?"], "arithmetic");
export const date_trunc = sqlFunction("date_trunc", ["value", "time"], "date");
