import type { Command, RecordId } from "../../protocol.js";
import type { Ancestry } from "../ancestry.js";
import type { Scene } from "../scene.js";

/** What the parts of the picture are drawn from. */
export interface View {
  readonly scene: Scene;
  readonly ancestry: Ancestry | undefined;
  choose(record: RecordId): void;
  /** Absent unless this is the last step, and the session is still there to be harmed. */
  readonly command: ((command: Command) => void) | undefined;
}
