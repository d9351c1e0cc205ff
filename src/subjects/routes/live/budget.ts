// Flightradar24's credits, counted by calendar month. A clock that jumps must neither free nor freeze them.
import * as z from "zod/mini";
import { amount, kept, time } from "../../live/state.ts";

const bill = kept(z.object({ spent: amount, lastCharge: time }));

/** The credits of the month of the last charge, and of the month that was charged before it. */
export const BILLS = z.object({ bill, earlierBill: bill });

export type Bills = z.output<typeof BILLS>;

/** The credits spent in the month of `now`; undefined if the state does not tell. */
export function spentInMonth({ bill, earlierBill }: Bills, now: number): number | undefined {
  if (!bill) return undefined;
  const month = monthStart(now);
  const billed = monthStart(bill.lastCharge);
  if (billed === month) return bill.spent;
  // A clock that was set back cannot tell which month was the true one, so the bill comes along.
  const isBack = earlierBill && monthStart(earlierBill.lastCharge) === month && earlierBill.lastCharge <= now;
  if (billed > month) return bill.spent + (isBack ? earlierBill.spent : 0);
  return isBack ? bill.spent : 0;
}

export function setBill(state: Bills, spent: number, now: number): void {
  const { bill } = state;
  if (bill && monthStart(bill.lastCharge) !== monthStart(now)) state.earlierBill = bill;
  state.bill = { spent, lastCharge: now };
}

export function monthStart(time: number, monthsLater = 0): number {
  const date = new Date(time);
  return Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsLater);
}
