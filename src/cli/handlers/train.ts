import { count } from "../../log.ts";
import { train } from "../../subjects/positions/train.ts";
import { isoTime } from "../../time.ts";
import { type Handler, type RangeFlags, rangeOf } from "../action.ts";
import { warnIfNoLake } from "../session.ts";

export const trainHandler: Handler<RangeFlags> = async (session, flags) => {
  const { terminal } = session;
  warnIfNoLake(session);
  const { version, rows, first, last, threshold, hours, days } = await train(session, rangeOf(flags));
  const [from, to] = [isoTime(first.getTime()), isoTime(last.getTime())];

  if (hours < 24 || days < 7) {
    terminal.warn(
      `The rows cover ${hours} of the 24 hours and ${days} of the 7 days of the week. The forest tends to flag the edges of the hours and days that it knows: train on a whole week when you have one.`,
    );
  }
  terminal.json({ model_version: version, rows, first_observation: from, last_observation: to, threshold });
  terminal.report(
    `Saved model ${version}, fitted on ${count(rows, "row")} from ${from} to ${to}. It flags scores above ${threshold.toFixed(3)}.`,
  );
  terminal.report(
    'New rows are scored with it. "skysafe rebuild enriched.flight_features" scores the rows already in the lake again.',
  );
};
