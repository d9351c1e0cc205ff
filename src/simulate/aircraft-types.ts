import type { Range } from "./numbers.ts";

/** How a kind of aircraft flies, in metres and m/s. Rates are those near the ground. */
export interface Performance {
  cruiseAltitude: Range;
  cruiseSpeed: number;
  runwaySpeed: number;
  climbRate: number;
  descentRate: number;
  /** The length of its take-off run. It also scales its climb-out and its landing. */
  groundRoll: number;
}

// biome-ignore format: a table
export const PERFORMANCE = {
  narrowBody:  { cruiseAltitude: [9700, 11900],  cruiseSpeed: 230, runwaySpeed: 72, climbRate: 13, descentRate: 4,   groundRoll: 1700 },
  wideBody:    { cruiseAltitude: [10300, 12400], cruiseSpeed: 250, runwaySpeed: 78, climbRate: 11, descentRate: 4.2, groundRoll: 2300 },
  turboprop:   { cruiseAltitude: [5000, 7500],   cruiseSpeed: 140, runwaySpeed: 56, climbRate: 7,  descentRate: 3.4, groundRoll: 1100 },
  businessJet: { cruiseAltitude: [11000, 13500], cruiseSpeed: 232, runwaySpeed: 62, climbRate: 15, descentRate: 4.4, groundRoll: 1200 },
  light:       { cruiseAltitude: [500, 2200],    cruiseSpeed: 56,  runwaySpeed: 31, climbRate: 3.3, descentRate: 2,  groundRoll: 400 },
  helicopter:  { cruiseAltitude: [300, 700],     cruiseSpeed: 58,  runwaySpeed: 14, climbRate: 3.5, descentRate: 1.8, groundRoll: 60 },
  lowLevelJet: { cruiseAltitude: [300, 400],     cruiseSpeed: 245, runwaySpeed: 85, climbRate: 8,  descentRate: 4,   groundRoll: 900 },
  testJet:     { cruiseAltitude: [8000, 9000],   cruiseSpeed: 205, runwaySpeed: 70, climbRate: 20, descentRate: 6,   groundRoll: 1400 },
} satisfies Record<string, Performance>;

/** Airliners by ICAO type designator. */
export const AIRLINERS = {
  A20N: { name: "Airbus A320neo", kind: "narrowBody" },
  A21N: { name: "Airbus A321neo", kind: "narrowBody" },
  A319: { name: "Airbus A319", kind: "narrowBody" },
  A320: { name: "Airbus A320", kind: "narrowBody" },
  A321: { name: "Airbus A321", kind: "narrowBody" },
  A333: { name: "Airbus A330-300", kind: "wideBody" },
  A359: { name: "Airbus A350-900", kind: "wideBody" },
  A388: { name: "Airbus A380-800", kind: "wideBody" },
  AT76: { name: "ATR 72-600", kind: "turboprop" },
  B38M: { name: "Boeing 737 MAX 8", kind: "narrowBody" },
  B738: { name: "Boeing 737-800", kind: "narrowBody" },
  B77W: { name: "Boeing 777-300ER", kind: "wideBody" },
  B789: { name: "Boeing 787-9 Dreamliner", kind: "wideBody" },
  BCS3: { name: "Airbus A220-300", kind: "narrowBody" },
  DH8D: { name: "De Havilland Canada Dash 8-400", kind: "turboprop" },
  E190: { name: "Embraer E190", kind: "narrowBody" },
} satisfies Record<string, { name: string; kind: keyof typeof PERFORMANCE }>;

export type AirlinerType = keyof typeof AIRLINERS;
