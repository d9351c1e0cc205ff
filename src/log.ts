/** Where work tells the user what is going on. Results never go here. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
  /** Reports how far a long piece of work is, in any unit. */
  progress(label: string, done: number, total: number): void;
}

export const silentLog: Log = { info() {}, warn() {}, progress() {} };

/** A count with its noun, the same in every locale: `1 row`, `12,000 rows`. */
export function count(amount: number, noun?: string): string {
  const digits = String(amount).replace(/\B(?=(\d{3})+$)/g, ",");
  return noun === undefined ? digits : `${digits} ${noun}${amount === 1 ? "" : "s"}`;
}
