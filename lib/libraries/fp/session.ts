import { isLeft, left } from "fp-ts/lib/Either.js";
import type { TaskEither } from "fp-ts/lib/TaskEither.js";
import { type LinealError, Session, type SessionBuilder } from "../../index.js";
import { asLinealError, attempt } from "./attempt.js";

/**
 * Each run makes a session of its own, uses it, and stops it however `use` ends. Defining a pipeline can throw, as
 * when a closure cannot travel; that becomes a `Left` too.
 */
export const withSession =
  <E, A>(
    use: (session: Session) => TaskEither<E, A>,
    builder: SessionBuilder = Session.builder(),
  ): TaskEither<E | LinealError, A> =>
  async () => {
    const opened = await attempt(async () => builder.create())();
    if (isLeft(opened)) return opened;
    const session = opened.right;
    const result = await (async () => use(session)())().catch((thrown: unknown) => left(asLinealError(thrown)));
    const stopped = await attempt(() => session.stop())();
    // If both fail, the work's error is the one that says more.
    return isLeft(stopped) && result._tag === "Right" ? stopped : result;
  };
