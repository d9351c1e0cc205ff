import { messageOf } from "../errors.ts";
import type { Context } from "../jobs/context.ts";
import { SECOND } from "../time.ts";
import type { PageContent } from "./data.ts";
import { dashboardVersion, readDashboard } from "./read.ts";

export type Edition = Required<PageContent>;

/** However many pages are open, the lake is asked at most this often. With none open, it is left alone. */
const CHECK_EVERY = SECOND;

/** The lake's newest data for a server. Tables are read again only after a commit to one of them. */
export class Feed {
  #edition: Edition | undefined;
  #check: Promise<Edition> | undefined;
  #checkIsGoodUntil = 0;

  constructor(
    private readonly context: Context,
    private readonly isSimulated: boolean,
  ) {}

  newest(): Promise<Edition> {
    if (!this.#check || performance.now() >= this.#checkIsGoodUntil) {
      this.#checkIsGoodUntil = Infinity;
      this.#check = this.#read().finally(() => {
        this.#checkIsGoodUntil = performance.now() + CHECK_EVERY;
      });
    }
    return this.#check;
  }

  /** Waits for a read in hand, after which the lake can be closed. */
  async settle(): Promise<void> {
    await this.#check?.catch(() => {});
  }

  async #read(): Promise<Edition> {
    const { lake, log } = this.context;
    try {
      lake.refresh();
      const version = `"${await dashboardVersion(this.context)}"`;
      if (this.#edition?.version !== version)
        this.#edition = { version, data: await readDashboard(this.context, this.isSimulated) };
      return this.#edition;
    } catch (error) {
      if (this.#edition) log.warn(`The dashboard is not updating: ${messageOf(error)}`);
      throw error;
    } finally {
      await lake.store.release();
    }
  }
}
