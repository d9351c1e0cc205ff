import { ceilTo, floorTo } from "../time.ts";

/** The instants from `from` up to, but not including, `to`. */
export interface Range {
  from: number;
  to: number;
}

/** Every time that a lake can hold. */
export const ALL_TIME: Range = { from: Date.UTC(1900, 0), to: Date.UTC(2100, 0) };

export function instant(time: number): Range {
  return { from: time, to: time + 1 };
}

export function overlaps(a: Range, b: Range): boolean {
  return a.from < b.to && b.from < a.to;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.from <= inner.from && inner.to <= outer.to;
}

export function isEmpty(range: Range): boolean {
  return range.from >= range.to;
}

export function intersect(a: Range, b: Range): Range {
  return { from: Math.max(a.from, b.from), to: Math.min(a.to, b.to) };
}

export function widen(range: Range, before: number, after: number): Range {
  return intersect({ from: range.from - before, to: range.to + after }, ALL_TIME);
}

export function align(range: Range, step: number): Range {
  return { from: floorTo(range.from, step), to: ceilTo(range.to, step) };
}

/** The smallest range that holds them all; empty when there are none. */
export function hull(ranges: readonly Range[]): Range {
  return {
    from: ranges.reduce((from, range) => Math.min(from, range.from), ALL_TIME.to),
    to: ranges.reduce((to, range) => Math.max(to, range.to), ALL_TIME.from),
  };
}

/** The same instants as sorted ranges that do not touch. Gaps of at most `bridge` are closed. */
export function coalesce(ranges: readonly Range[], bridge = 0): Range[] {
  const merged: Range[] = [];
  for (const { from, to } of ranges.filter((range) => !isEmpty(range)).sort((a, b) => a.from - b.from)) {
    const last = merged.at(-1);
    if (last && from - last.to <= bridge) last.to = Math.max(last.to, to);
    else merged.push({ from, to });
  }
  return merged;
}

/** Covers the ranges with at most `most` ranges, by closing the smallest gaps. */
export function summarise(ranges: readonly Range[], most: number): Range[] {
  const exact = coalesce(ranges);
  const gaps = exact.map((range, index) => (exact[index + 1]?.from ?? range.to) - range.to);
  return coalesce(exact, gaps.sort((a, b) => b - a)[most - 1] ?? 0);
}

export function subtract(range: Range, holes: readonly Range[]): Range[] {
  const rest: Range[] = [];
  let from = range.from;
  for (const hole of coalesce(holes)) {
    rest.push({ from, to: Math.min(hole.from, range.to) });
    from = Math.max(from, hole.to);
  }
  return [...rest, { from, to: range.to }].filter((part) => !isEmpty(part));
}

/** The parts of the ranges that fall within one. */
export function clip(ranges: readonly Range[], within: Range): Range[] {
  return ranges.map((range) => intersect(range, within)).filter((part) => !isEmpty(part));
}
