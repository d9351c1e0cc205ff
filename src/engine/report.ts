/** What bringing one table up to date took. */
export interface StepReport {
  table: string;
  /** Raw records; or, for a later layer, about how many rows of the driving input. */
  read: number;
  written: number;
  duplicates?: number;
  /** Records that were left out for another with the same key and other values. */
  conflicts?: number;
  rejected?: number;
  milliseconds: number;
}

export type Counts = Omit<StepReport, "table" | "milliseconds">;
