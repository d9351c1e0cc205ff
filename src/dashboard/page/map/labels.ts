import { COLOURS } from "../colouring.ts";
import type { Box, Point } from "./geometry.ts";

const HALF_HEIGHT = 8;
const INSET = 3;

export interface Label extends Point {
  text: string;
  colour: string;
  isCentred?: boolean;
}

/** Writes the labels in order, leaving out each that would cover an earlier one. */
export function drawLabels(context: CanvasRenderingContext2D, labels: readonly Label[]): void {
  const taken: Box[] = [];
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  for (const { text, x, y, colour, isCentred } of labels) {
    const width = context.measureText(text).width + 2 * INSET;
    const left = isCentred ? x - width / 2 : x;
    const [right, top, bottom] = [left + width, y - HALF_HEIGHT, y + HALF_HEIGHT];
    if (taken.some((box) => box.left < right && left < box.right && box.top < bottom && top < box.bottom))
      continue;
    taken.push({ left, right, top, bottom });
    context.beginPath();
    context.roundRect(left, top, width, 2 * HALF_HEIGHT, INSET);
    context.fillStyle = `${COLOURS.sea}c8`;
    context.fill();
    context.fillStyle = colour;
    context.fillText(text, left + INSET, y + 1);
  }
}
