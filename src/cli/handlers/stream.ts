import { type BatchReport, stream } from "../../jobs/stream/stream.ts";
import { count } from "../../log.ts";
import { formatDuration, isoTime } from "../../time.ts";
import type { Handler } from "../action.ts";
import { keepHiddenWarnings, type Session } from "../session.ts";
import { stopSignal } from "../stop-signal.ts";

interface StreamFlags {
  every?: number;
  once?: boolean;
  acceptGaps?: boolean;
}

export const streamHandler: Handler<StreamFlags> = async (session, { every, once, acceptGaps }) => {
  const { terminal, settings } = session;
  const interval = every ?? settings.stream.interval;
  const context = { ...session, settings: { ...settings, stream: { ...settings.stream, interval } } };
  let batches = 0;
  const exitCode = await stream(context, {
    stop: stopSignal(session),
    once,
    acceptGaps,
    onStart: (topics) => {
      if (!once)
        terminal.info(`Reading ${topics.join(" and ")}, in a batch every ${formatDuration(interval)}.`);
    },
    onBatch: (report) => {
      batches++;
      show(session, report);
      return keepHiddenWarnings(session);
    },
    onFailure: (message) => terminal.error(`${message} The stream keeps trying.`),
  });
  if (once && batches === 0) terminal.report("Up to date.");
  return exitCode;
};

/** One line for each batch, in words or in JSON. */
function show({ terminal, now }: Session, { topics, run, milliseconds }: BatchReport): void {
  const { steps = [], errors = [] } = run ?? {};
  const sinks = (run?.sinks ?? []).map(({ sink, sent, error, milliseconds }) => ({
    sink,
    sent,
    error,
    milliseconds,
  }));
  const rejected = steps.reduce((sum, step) => sum + (step.rejected ?? 0), 0);
  const parts = [
    ...topics
      .filter(({ messages, lag }) => messages + lag > 0)
      .map(({ topic, messages, lag }) => `${topic}: ${count(messages, "message")}, lag ${count(lag)}`),
    rejected > 0 && `rejected ${count(rejected)}`,
    ...sinks.map(({ sink, sent }) => sent > 0 && `${sink}: sent ${count(sent, "row")}`),
    run ? `done in ${formatDuration(milliseconds)}` : "stored in raw only, as the lake is busy",
  ];
  terminal.report(`${isoTime(now()).slice(0, 19)}Z ${parts.filter(Boolean).join("; ")}`);
  for (const error of errors) terminal.error(error);
  const taken = topics.map(({ topic, messages, lag }) => ({ topic, messages, lag }));
  terminal.json({
    time: isoTime(now()),
    topics: taken,
    is_lake_busy: !run,
    steps,
    sinks,
    errors,
    milliseconds,
  });
}
