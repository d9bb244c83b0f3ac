// In Java, a group inside a repetition keeps what it captured until a later round captures again. JavaScript clears it
// at the start of each round. So when such a group is read and is empty, the earlier rounds are matched once more.
import { fail } from "../definition.js";

/** What a group captured in the last round in which it took part, given a match in which it is empty. */
export type EarlierCapture = (match: RegExpExecArray, group: number) => string | undefined;

/** The repetitions of a pattern in which a round can pass a group by. */
export class Repetitions {
  /** The source of one round of each. An inner repetition comes before those around it. */
  readonly #rounds: string[] = [];

  /** Repeats a translated atom. Where that is needed, it marks the whole and its last round with named groups. */
  repeat(atom: string, count: string, mode: string): string {
    const mayPassBy = count !== "?" && /\(\?<g\d/.test(atom) && /\||\)(?:[?*]|\{0)/.test(atom);
    if (!mayPassBy) return `(?:${atom})${count}${mode}`;
    const id = this.#rounds.push(atom) - 1;
    return `(?<whole${id}>(?<last${id}>${atom})${count}${mode})`;
  }

  /** The search itself has no use for the marks. */
  unmarked(source: string): string {
    return source.replace(/\(\?<(?:whole|last)\d+>/g, "(?:");
  }

  /** Gives nothing if no group needs it, or if a round depends on what came before it and cannot be matched alone. */
  earlierCapture(source: string, pattern: string): EarlierCapture | undefined {
    if (this.#rounds.length === 0 || /\\k<g|\\G/.test(source)) return undefined;
    const compiled = new Map<string, RegExp>();
    const matchAt = (part: string, text: string, start: number): RegExpExecArray | null => {
      const expression = compiled.get(part) ?? compiled.set(part, new RegExp(part, "duy")).get(part)!;
      expression.lastIndex = start;
      return expression.exec(text);
    };

    /** The engine tries the same choices first, so rounds that lead up to the last one are those that it took. */
    const roundsBefore = (match: RegExpExecArray, id: number): RegExpExecArray[] => {
      const { [`whole${id}`]: whole, [`last${id}`]: last } = match.indices!.groups!;
      const rounds: RegExpExecArray[] = [];
      for (let at = whole?.[0]; last && at !== last[0]; at! += rounds.at(-1)![0].length) {
        const round = at! < last[0] ? matchAt(this.#rounds[id]!, match.input, at!) : null;
        rounds.push(round?.[0] ? round : refuse(pattern));
      }
      return rounds;
    };

    const latest = (match: RegExpExecArray, name: string, [id, ...inner]: readonly number[]): string | undefined => {
      if (id === undefined) return match.groups![name];
      let found = latest(match, name, inner);
      const rounds = found === undefined ? roundsBefore(match, id) : [];
      while (found === undefined && rounds.length > 0) found = latest(rounds.pop()!, name, inner);
      return found;
    };

    return ({ input, index }, group) => {
      const around = this.#rounds.flatMap((round, id) => (round.includes(`(?<g${group}>`) ? [id] : [])).reverse();
      return around.length === 0 ? undefined : latest(matchAt(source, input, index)!, `g${group}`, around);
    };
  }
}

const refuse = (pattern: string): never =>
  fail(
    "UNSUPPORTED_FEATURE",
    `The regular expression '${pattern}' has a group in a repetition, and it is not known which round captured it last. ` +
      "Put the longer alternatives first, or move the group out of the repetition.",
  );
