import type { Lesson } from "../protocol.js";
import { byId } from "./dom.js";

/** What the build has put into the page: the scripts of the worker and of its frame, and the lessons. */
export const cargo = JSON.parse(byId("cargo").textContent) as {
  readonly worker: string;
  readonly frame: string;
  readonly lessons: readonly Lesson[];
};
