import { COLOURS } from "../colouring.ts";
import type { Box, Point } from "./geometry.ts";

const HALF_HEIGHT = 7;
const INSET = 3;

export interface Label extends Point {
  text: string;
  colour: string;
  isCentred?: boolean;
  /** The pixels that it needs between itself and others that ask for room. */
  room?: number;
}

/** Writes the labels in order, leaving out each that would cover an earlier one. */
export function drawLabels(
  context: CanvasRenderingContext2D,
  labels: readonly Label[],
  hasPlates = true,
): void {
  const taken: (Box & { room: number })[] = [];
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  for (const { text, x, y, colour, isCentred, room = 0 } of labels) {
    const width = context.measureText(text).width + 2 * INSET;
    const left = isCentred ? x - width / 2 : x;
    const [right, top, bottom] = [left + width, y - HALF_HEIGHT, y + HALF_HEIGHT];
    const isInTheWay = (box: (typeof taken)[number]): boolean => {
      const gap = Math.min(room, box.room);
      return (
        box.left - gap < right && left < box.right + gap && box.top - gap < bottom && top < box.bottom + gap
      );
    };
    if (taken.some(isInTheWay)) continue;
    taken.push({ left, right, top, bottom, room });
    if (hasPlates) {
      context.beginPath();
      context.roundRect(left, top, width, 2 * HALF_HEIGHT, INSET);
      context.fillStyle = `${COLOURS.sea}c8`;
      context.fill();
    }
    context.fillStyle = colour;
    context.fillText(text, left + INSET, y + 1);
  }
}
