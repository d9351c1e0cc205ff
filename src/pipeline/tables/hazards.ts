import type { Subject } from "../declare.ts";

export const hazardsSubject: Subject = { formatted: [], derived: [], views: [] };
