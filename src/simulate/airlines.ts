// The airlines, their codes and their bases are real. Their networks and flight numbers are invented.
import type { AirlinerType } from "./aircraft-types.ts";
import { type Airport, airportsNamed } from "./airports.ts";
import { entry } from "./numbers.ts";

export interface Airline {
  icao: string;
  iata: string;
  name: string;
  /** The country of its first base, where its aircraft are registered. */
  country: string;
  bases: Airport[];
  shortHaul: AirlinerType[];
  longHaul: AirlinerType[];
  /** Its weight in the traffic. */
  size: number;
}

// biome-ignore format: a table
const TABLE: [string, string, string, string, AirlinerType[], AirlinerType[], number][] = [
  ["AFR", "AF", "Air France", "CDG ORY", ["A320", "BCS3", "A319", "A321"], ["B77W", "A359", "B789"], 7],
  ["TVF", "TO", "Transavia France", "ORY NTE LYS MRS MPL BOD", ["B738", "A20N"], [], 4],
  ["CCM", "XK", "Air Corsica", "AJA", ["AT76", "A320"], [], 0.4],
  ["EZY", "U2", "easyJet", "LGW MAN NCE LYS BOD GVA", ["A320", "A319", "A20N"], [], 7],
  ["RYR", "FR", "Ryanair", "DUB STN MRS TLS BCN OPO AGP", ["B738", "B38M"], [], 10],
  ["VLG", "VY", "Vueling", "BCN PMI", ["A320", "A321"], [], 3],
  ["BAW", "BA", "British Airways", "LHR", ["A320", "A20N", "A319"], ["B77W", "B789", "A388"], 5],
  ["DLH", "LH", "Lufthansa", "FRA MUC", ["A320", "A321", "A20N"], ["A359", "A333"], 5],
  ["KLM", "KL", "KLM", "AMS", ["B738", "E190"], ["B77W", "B789"], 4],
  ["IBE", "IB", "Iberia", "MAD", ["A320", "A20N"], ["A359"], 3],
  ["SWR", "LX", "Swiss", "ZRH GVA", ["BCS3", "A320"], ["B77W", "A333"], 2],
  ["BEL", "SN", "Brussels Airlines", "BRU", ["A319", "A320"], ["A333"], 1],
  ["TAP", "TP", "TAP Air Portugal", "LIS OPO", ["A20N", "A21N"], ["A333"], 2],
  ["SAS", "SK", "Scandinavian Airlines", "ARN CPH", ["A20N"], ["A333"], 2],
  ["LOT", "LO", "LOT Polish Airlines", "WAW", ["B38M", "E190"], ["B789"], 1],
  ["THY", "TK", "Turkish Airlines", "IST", ["A321", "B738"], ["B77W", "A333"], 5],
  ["RAM", "AT", "Royal Air Maroc", "CMN", ["B738"], ["B789"], 1],
  ["ETH", "ET", "Ethiopian Airlines", "ADD", ["B38M", "DH8D"], ["B789", "A359"], 2],
  ["SAA", "SA", "South African Airways", "JNB", ["A320"], ["A333"], 1],
  ["UAE", "EK", "Emirates", "DXB", ["B77W"], ["A388", "B77W"], 4],
  ["QTR", "QR", "Qatar Airways", "DOH", ["A320"], ["A359", "B77W"], 3],
  ["IGO", "6E", "IndiGo", "DEL BOM BLR", ["A20N", "A21N"], [], 7],
  ["SIA", "SQ", "Singapore Airlines", "SIN", ["B38M"], ["A359", "A388"], 2],
  ["CCA", "CA", "Air China", "PEK PVG", ["B738", "A321"], ["A359", "B77W"], 6],
  ["ANA", "NH", "All Nippon Airways", "HND", ["B738", "A21N"], ["B789"], 4],
  ["QFA", "QF", "Qantas", "SYD MEL BNE", ["B738", "DH8D"], ["B789", "A388"], 3],
  ["ANZ", "NZ", "Air New Zealand", "AKL", ["A21N"], ["B789"], 1],
  ["AAL", "AA", "American Airlines", "DFW MIA PHX JFK", ["B738", "A321", "A319"], ["B77W", "B789"], 16],
  ["DAL", "DL", "Delta Air Lines", "ATL JFK SEA BOS", ["A321", "B738", "BCS3"], ["A333", "A359"], 14],
  ["UAL", "UA", "United Airlines", "ORD DEN SFO", ["B738", "B38M", "A320"], ["B789", "B77W"], 13],
  ["SWA", "WN", "Southwest Airlines", "DEN PHX LAX", ["B738", "B38M"], [], 10],
  ["ACA", "AC", "Air Canada", "YYZ YUL YVR", ["B38M", "BCS3"], ["B789", "A333"], 4],
  ["AVA", "AV", "Avianca", "BOG", ["A320"], ["B789"], 2],
  ["TAM", "JJ", "LATAM Brasil", "GRU GIG", ["A320", "A321"], ["B77W"], 3],
];

export const AIRLINES: Airline[] = TABLE.map(([icao, iata, name, codes, shortHaul, longHaul, size]) => {
  const bases = airportsNamed(codes);
  return { icao, iata, name, country: entry(bases, 0).country.name, bases, shortHaul, longHaul, size };
});
