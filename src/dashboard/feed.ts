import { messageOf } from "../errors.ts";
import type { Context } from "../jobs/context.ts";
import type { Range } from "../lake/range.ts";
import { SECOND } from "../time.ts";
import type { DashboardData, Moment, OverlayName, OverlayRow, Period } from "./data.ts";
import type { Packed } from "./packing.ts";
import { dashboardVersion, readDashboard, readMoment, readOverlay, readPeriod } from "./read.ts";

export interface Edition {
  data: DashboardData;
  version: string;
}

/** However many pages are open, the lake is asked at most this often. With none open, it is left alone. */
const CHECK_EVERY = SECOND;

/** The lake for a server, one read at a time. The newest data is read again only after a commit to one of its tables. */
export class Feed {
  #edition: Edition | undefined;
  #check: Promise<Edition> | undefined;
  #checkIsGoodUntil = 0;
  #lastRead: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly context: Context,
    private readonly isSimulated: boolean,
  ) {}

  newest(): Promise<Edition> {
    if (!this.#check || performance.now() >= this.#checkIsGoodUntil) {
      this.#checkIsGoodUntil = Infinity;
      this.#check = this.#inTurn(() => this.#read()).finally(() => {
        this.#checkIsGoodUntil = performance.now() + CHECK_EVERY;
      });
    }
    return this.#check;
  }

  moment(at: number): Promise<Moment> {
    return this.#inTurn(() => readMoment(this.context, at));
  }

  period(range: Range): Promise<Period> {
    return this.#inTurn(() => readPeriod(this.context, range));
  }

  overlay(name: OverlayName, at: number): Promise<Packed<OverlayRow>> {
    return this.#inTurn(() => readOverlay(this.context, name, at));
  }

  /** Waits for the reads in hand, after which the lake can be closed. */
  async settle(): Promise<void> {
    await this.#lastRead;
  }

  #inTurn<Result>(read: () => Promise<Result>): Promise<Result> {
    const { lake, log } = this.context;
    const result = this.#lastRead.then(async () => {
      try {
        lake.refresh();
        return await read();
      } catch (error) {
        if (this.#edition) log.warn(`The dashboard is not updating: ${messageOf(error)}`);
        throw error;
      } finally {
        await lake.store.release();
      }
    });
    this.#lastRead = result.catch(() => {});
    return result;
  }

  async #read(): Promise<Edition> {
    const version = `"${await dashboardVersion(this.context)}"`;
    if (this.#edition?.version !== version)
      this.#edition = { version, data: await readDashboard(this.context, this.isSimulated) };
    return this.#edition;
  }
}
