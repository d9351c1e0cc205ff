import type { Properties } from "../../lake/delta/metadata.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { ALL_TIME, coalesce, type Range, subtract, summarise } from "../../lake/range.ts";
import { type Definition, differences } from "./definition.ts";

const PROPERTY = "skysafe.provenance";

/** Writers that keep changing each other's settings must not make every commit grow. */
const MOST_RANGES = 64;

/** Times of a table that its present definition has not computed. */
export interface Period {
  ranges: Range[];
  /** What computed their rows. Without one, they are still to be computed. */
  definition?: Definition | undefined;
  /** Their input has changed, and they could not follow, as retention had removed the rest of it. */
  isStuck?: boolean;
}

interface Outcome {
  computed: readonly Range[];
  /** These too were computed, but from what retention has left of their input. */
  filled?: readonly Range[];
  postponed?: readonly Range[];
  stuck?: readonly Range[];
}

/** Which definition computed which times of a table. It is a property of the table, committed with the rows. */
export class Provenance {
  constructor(
    /** It holds for every time that no period has. */
    readonly definition: Definition,
    readonly periods: readonly Period[] = [],
  ) {}

  /** That of a table whose whole history is still to be computed. */
  static unfilled(definition: Definition): Provenance {
    return new Provenance(definition, [{ ranges: [ALL_TIME] }]);
  }

  static recordedIn(table: Snapshot): Provenance | undefined {
    const text = table.property(PROPERTY);
    if (text === undefined) return undefined;
    const { definition, periods } = JSON.parse(text);
    return new Provenance(definition, periods);
  }

  get properties(): Properties {
    return { [PROPERTY]: JSON.stringify(this) };
  }

  /** The times that no definition has computed yet. */
  get pending(): Range[] {
    return coalesce(
      this.periods.flatMap(({ ranges, definition, isStuck }) => (definition || isStuck ? [] : ranges)),
    );
  }

  get stuck(): Range[] {
    return this.periods.flatMap(({ ranges, isStuck }) => (isStuck ? ranges : []));
  }

  /** The times that another definition computed. */
  get outdated(): Range[] {
    return coalesce(this.periods.flatMap(({ ranges, definition }) => (definition ? ranges : [])));
  }

  /** The same history as seen from another definition. `extent` covers all that the table has computed. */
  under(definition: Definition, extent: Range): Provenance {
    const differs = (other: Definition | undefined): boolean =>
      !other || differences(other, definition).length > 0;
    if (!differs(this.definition)) return this;
    const ranges = subtract(extent, [...this.pending, ...this.outdated]);
    const periods = [...this.periods, { ranges, definition: this.definition }];
    return new Provenance(
      definition,
      periods.filter((period) => period.ranges.length > 0 && differs(period.definition)),
    );
  }

  /** After computing some ranges from all their input, putting others off, and failing to mend yet others. */
  after({ computed, filled = computed, postponed = [], stuck = [] }: Outcome): Provenance {
    const without = (ranges: readonly Range[], holes: readonly Range[]): Range[] =>
      coalesce(ranges).flatMap((range) => subtract(range, holes));
    let earlier: Period[] = this.periods.flatMap(({ ranges, definition }) =>
      definition ? { ranges: without(ranges, computed), definition } : [],
    );
    const all = earlier.flatMap(({ ranges }) => ranges);
    if (all.length > MOST_RANGES) {
      earlier = [{ ranges: summarise(all, MOST_RANGES / 4), definition: { sql: "several", settings: {} } }];
    }
    const periods = [
      ...earlier,
      { ranges: summarise(without([...this.pending, ...postponed], filled), MOST_RANGES) },
      { ranges: summarise([...without(this.stuck, computed), ...stuck], MOST_RANGES), isStuck: true },
    ];
    return new Provenance(
      this.definition,
      periods.filter(({ ranges }) => ranges.length > 0),
    );
  }
}
