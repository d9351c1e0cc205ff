import type { Leg } from "../subjects/movements/find-legs.ts";
import { titleOf } from "../subjects/movements/track-formats.ts";
import type { Zone } from "../zones.ts";

/** A row of `sql/flights/story_for_people.sql`. */
export interface StoryLine {
  day: string | null;
  clock: string;
  text: string;
}

const CLOCK_WIDTH = "  00:00  ".length;
const WIDEST = 100;

export function storyText(leg: Leg, lines: readonly StoryLine[], zone: Zone): string {
  const told = lines.flatMap(({ day, clock, text }) => [
    ...(day ? ["", `${day}, ${zone.name}`] : []),
    `  ${clock}`.padEnd(CLOCK_WIDTH) + wrapped(text),
  ]);
  return [`${titleOf(leg)} (${leg.leg_id})`, ...told].join("\n");
}

/** In a pipe or a file, an entry stays on one line, where a search finds it. */
function wrapped(text: string): string {
  if (!process.stdout.isTTY) return text;
  const width = Math.max(20, Math.min(WIDEST, process.stdout.columns) - CLOCK_WIDTH);
  const lines = text.match(new RegExp(String.raw`\S.{0,${width - 1}}(?= |$)|\S+`, "g")) ?? [];
  return lines.join(`\n${" ".repeat(CLOCK_WIDTH)}`);
}
