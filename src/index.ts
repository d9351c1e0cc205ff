import type * as Api from "./library/api.d.ts";
import { open } from "./library/lake.ts";

// What `import … from "skysafe"` gives. The build ships library/api.d.ts as its types.

export const openLake: typeof Api.openLake = (options = {}) =>
  open(typeof options === "string" ? { lake: options } : options);
