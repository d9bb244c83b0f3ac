import { SerializationError } from "../../../base/errors/lineal-error.js";

export const damaged = (location: string, reason: string): SerializationError =>
  new SerializationError(
    "INVALID_CHECKPOINT",
    `Cannot use the checkpoint in ${location}: ${reason}. Restore it, or start afresh with a new folder.`,
  );
