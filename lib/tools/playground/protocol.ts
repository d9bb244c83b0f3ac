/** What the playground's page and its worker say to each other. A run is a list of steps, which the page plays. */

/** One partition of an RDD, or the output of one map task of a shuffle. */
export type Place = `${"rdd" | "shuffle"} ${number}.${number}`;

export const rddPlace = (rdd: number, partition: number): Place => `rdd ${rdd}.${partition}`;
export const shufflePlace = (shuffle: number, map: number): Place => `shuffle ${shuffle}.${map}`;

export function parsePlace(place: Place): { isShuffle: boolean; id: number; partition: number } {
  const [kind, id, partition] = place.split(/[ .]/);
  return { isShuffle: kind === "shuffle", id: Number(id), partition: Number(partition) };
}

/** A record's place, and its position there. So a record that is computed again has the same id. */
export type RecordId = `${Place}#${number}`;

/** How many records of each place are followed. The rest are only counted. */
export const MAX_RECORDS = 200;

export interface Origins {
  /** The records that this one was made from. */
  readonly from: readonly RecordId[];
  /** `opaque`: it came from some of them, and only the operator knows which. `partial`: there are more than were followed. */
  readonly doubt?: "opaque" | "partial" | undefined;
}

export interface ShownRecord extends Origins {
  readonly id: RecordId;
  readonly text: string;
  /** Whether a source has read it. */
  readonly isInput?: boolean;
  /** For a record in a shuffle. */
  readonly bucket?: number;
}

export type RddInput =
  /** `reads` has, for each of the first few partitions, those of the parent that it needs. */
  | { readonly kind: "narrow"; readonly rdd: number; readonly reads: readonly (readonly number[])[] }
  | { readonly kind: "wide"; readonly rdd: number; readonly shuffle: number };

export interface ShownRdd {
  readonly id: number;
  readonly label: string;
  readonly line: number | undefined;
  readonly partitions: number;
  readonly partitioner: string | undefined;
  readonly inputs: readonly RddInput[];
  /** Whether it reads the files of a checkpoint. */
  readonly isCheckpoint: boolean;
}

/** How many partitions of an RDD are drawn. */
export const MAX_PARTITIONS = 8;

/** What outlasts a task, as the scheduler knows it. */
export interface Stored {
  readonly executors: readonly string[];
  /** The RDDs that are to be cached. */
  readonly persisted: readonly number[];
  /** Each cached partition with its executor, and each shuffle output with null. */
  readonly places: Readonly<Record<Place, string | null>>;
}

export interface Plans {
  readonly analyzed: string;
  readonly optimized: string;
  readonly physical: string;
}

export type Change =
  | { readonly kind: "defined"; readonly rdd: ShownRdd }
  | {
      readonly kind: "job";
      /** The jobs of one action have the same number. */
      readonly action: number;
      readonly name: string;
      readonly lineage: readonly ShownRdd[];
      /** Whether an operator runs it for itself, as a sort does to sample its keys. Then it ends in no RDD of the program. */
      readonly isPreparation: boolean;
    }
  | {
      readonly kind: "task";
      readonly executor: string;
      readonly computes: readonly Place[];
      readonly cached: readonly Place[];
    }
  | { readonly kind: "records"; readonly place: Place; readonly records: readonly ShownRecord[] }
  | { readonly kind: "cacheHit"; readonly place: Place; readonly records: readonly ShownRecord[] }
  | { readonly kind: "dropped"; readonly place: Place; readonly record: RecordId }
  /** A record waits in a map task's memory, with the others of its key. */
  | { readonly kind: "held"; readonly place: Place; readonly key: string; readonly record: RecordId }
  /** `result` is the place whose records went to the driver. */
  | {
      readonly kind: "taskEnded";
      readonly totals: Readonly<Record<Place, number>>;
      readonly hasFailed: boolean;
      readonly result?: Place | undefined;
    }
  | { readonly kind: "jobEnded" }
  | { readonly kind: "stored"; readonly stored: Stored }
  | { readonly kind: "planned"; readonly plans: Plans }
  | { readonly kind: "printed"; readonly text: string; readonly isWarning: boolean }
  | { readonly kind: "failed"; readonly message: string }
  /** Nothing after this was recorded, but for what the program printed. */
  | { readonly kind: "cutShort" }
  | { readonly kind: "remark" };

/** A change, with a sentence about it and the line of the program that caused it. */
export type Narrated = Change & { readonly say: string; readonly line?: number | undefined };

/** By line, how often the functions that were given to Lineal have been called so far. */
export type Calls = Readonly<Record<number, number>>;

export type Step = Narrated & { readonly calls: Calls };

export interface DataFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

export type Command =
  | { readonly kind: "run"; readonly program: string; readonly files: readonly DataFile[] }
  | { readonly kind: "destroy"; readonly place: Place }
  | { readonly kind: "kill"; readonly executor: string }
  | { readonly kind: "repeat" };

export type Report =
  | { readonly kind: "steps"; readonly steps: readonly Step[] }
  /** A command has been carried out. `repeatable` names the action that `repeat` would run. */
  | { readonly kind: "idle"; readonly repeatable: string | undefined };

/** A page of the tutorial. */
export interface Lesson {
  /** The page's file name, without `.md`. */
  readonly name: string;
  readonly number: number;
  readonly title: string;
  readonly example: LessonPart;
  readonly exercise: LessonPart;
  readonly questions: readonly Question[];
}

export interface LessonPart {
  /** HTML. */
  readonly before: string;
  readonly after: string;
  readonly program: string;
  /** The program without its types. */
  readonly javascript: string;
}

export interface Question {
  /** HTML. */
  readonly text: string;
  /** A regular expression whose first group is the answer in the output. Without one, the answer is the count of calls. */
  readonly pattern?: string | undefined;
}
