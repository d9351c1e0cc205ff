import { eachFlightRecord } from "../../src/subjects/positions/readers/index.ts";

export const flightRecords = (value: unknown, at?: number) => [...eachFlightRecord(value, at)];
