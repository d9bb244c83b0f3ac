import { withoutSecrets } from "../../base/config/redaction.js";
import { JobError } from "../../base/errors/lineal-error.js";
import { invalid } from "../../core/rdd/arguments.js";
import type { OpenUi } from "../../session/ui.js";
import { Classroom } from "./classroom.js";
import { saveHtml } from "./export.js";
import type { Run } from "./run.js";
import { serve } from "./server.js";
import { StreamWatch } from "./stream-watch.js";

export const openUi: OpenUi = async (context, history, streams, { port, teaching = false }) => {
  if (typeof teaching !== "boolean") throw invalid("ui", "true or false for teaching", teaching);
  let classroom: Classroom | undefined = undefined;
  let watch: StreamWatch | undefined = undefined;
  const run: Run = {
    history,
    isLive: true,
    settings: () => withoutSecrets(context.conf.getAll()),
    now: () => performance.timeOrigin + performance.now(),
    waiting: () => ({ nodes: history.definitions.waiting, state: context.scheduler.state }),
    streams: () => watch?.look() ?? [],
    get classroom() {
      return classroom;
    },
  };
  const server = await serve(run, port);
  if (context.isStopped) {
    await server.close();
    throw new JobError("SESSION_STOPPED", "The session has been stopped, so it has no UI. Open it before stop().");
  }
  if (teaching) classroom = new Classroom(context);
  watch = new StreamWatch(streams, () => server.changed());

  // A script may end with an RDD that nothing refers to any more, which a class should still see.
  const shown = { nodes: teaching ? history.definitions.waiting : [] };
  const changed = (): void => {
    if (teaching) shown.nodes = history.definitions.waiting;
    server.changed();
  };

  const close = (): Promise<void> => {
    if (context.listeners.delete(changed)) context.uis--;
    context.definitionWatchers.delete(changed);
    shown.nodes = [];
    context.atStop.delete(close);
    classroom?.close();
    watch.close();
    return server.close();
  };
  context.uis++;
  context.listeners.add(changed);
  context.definitionWatchers.add(changed);
  context.atStop.add(close);
  return { url: server.url, saveHtml: (path) => saveHtml(run, path), close };
};
