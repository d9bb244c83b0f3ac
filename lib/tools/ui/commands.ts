import * as t from "io-ts";
import type { Attributes } from "../../core/pictures/markup.js";
import type { Classroom } from "./classroom.js";

/** What a page may ask for in teaching mode. */
export const Command = t.union([
  t.type({ do: t.literal("destroy"), kind: t.keyof({ rdd: null, shuffle: null }), id: t.number, partition: t.number }),
  t.type({ do: t.literal("kill"), executor: t.string }),
  t.type({ do: t.literal("repeat"), job: t.number }),
]);

export type Command = t.TypeOf<typeof Command>;

/** Makes an element send a command when it is pressed. */
export const sends = (command: Command): Attributes => ({ "data-command": JSON.stringify(command) });

export async function obey(command: Command, classroom: Classroom): Promise<void> {
  if (command.do === "destroy") classroom.destroy(command, command.partition);
  else if (command.do === "kill") await classroom.kill(command.executor);
  else classroom.repeat(command.job);
}
