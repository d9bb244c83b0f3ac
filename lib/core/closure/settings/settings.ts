import type { Warning } from "../../../base/errors/warnings.js";
import { graphOf, type PackageModule } from "../graph.js";
import type { Wire } from "../shipped.js";

/** What a task's functions could notice about the driver, beyond what they capture. It is plain data. */
export interface DriverSettings {
  /** The name of the driver's thread. An executor that runs there has all of this already. */
  readonly thread: string;
  /** The driver's process id, if executors are on its machine. */
  readonly pid: number | undefined;
  readonly timeZone: string | undefined;
  readonly argv: readonly string[];
  /** The environment variables that the program has set or deleted since the session began. */
  readonly env: Readonly<Record<string, string | undefined>>;
  /** The functions given to `setup`. */
  readonly setups: readonly Wire[];
  readonly states: readonly State[];
}

/** How the driver's copy of a package, or of the built-ins, differs from a fresh one. */
export interface State {
  /** Tells it from the states of other things. */
  readonly key: string;
  /** For messages, such as `the package "dayjs"`. */
  readonly subject: string;
  /** Absent if nothing differs. */
  readonly patch?: Patch | undefined;
}

/** A list of changes, packed. */
export interface Patch {
  readonly id: string;
  /** A serialized graph. */
  readonly bytes: Uint8Array;
  readonly modules: readonly PackageModule[];
}

/** The folders of the packages that an executor needs in order to take on the settings. */
export const packagesIn = ({ setups, states }: DriverSettings): string[] =>
  [...setups.map(graphOf), ...states.flatMap(({ patch }) => patch ?? [])].flatMap(({ modules }) =>
    modules.map(({ root }) => root),
  );

export const settingsLost = (subject: string, reason: string): Warning => ({
  code: "SETTINGS_NOT_CARRIED",
  message:
    `The executors may give other answers than the driver, because they lack what this program changed in ${subject}. ` +
    "Make those changes in Session.builder().setup(() => { ... }), which runs on the driver and in each executor. " +
    `Lineal could not copy them: ${reason}`,
});
