import { type Handler, type RangeFlags, rangeOf } from "../action.ts";
import { runAndReport } from "./layers.ts";

export const rebuildHandler: Handler<RangeFlags> = (session, flags) =>
  runAndReport(session, { command: "rebuild", redo: rangeOf(flags) });
