import type { Subject } from "../declare.ts";

export const routesSubject: Subject = { formatted: [], derived: [], views: [] };
