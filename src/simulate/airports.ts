// Codes, positions and elevations are those of OurAirports (public domain). The traffic weights are rough guesses.
import type { Point } from "../geo.ts";
import { type Runway, runwayOf } from "./runways.ts";

const COUNTRIES = {
  AE: "United Arab Emirates",
  AR: "Argentina",
  AT: "Austria",
  AU: "Australia",
  BE: "Belgium",
  BR: "Brazil",
  CA: "Canada",
  CH: "Switzerland",
  CL: "Chile",
  CN: "China",
  CO: "Colombia",
  DE: "Germany",
  DK: "Denmark",
  DZ: "Algeria",
  EG: "Egypt",
  ES: "Spain",
  ET: "Ethiopia",
  FR: "France",
  GB: "United Kingdom",
  GR: "Greece",
  HK: "Hong Kong",
  IE: "Ireland",
  IN: "India",
  IT: "Italy",
  JP: "Japan",
  KE: "Kenya",
  KR: "South Korea",
  MA: "Morocco",
  MX: "Mexico",
  NG: "Nigeria",
  NL: "Netherlands",
  NZ: "New Zealand",
  PE: "Peru",
  PL: "Poland",
  PT: "Portugal",
  QA: "Qatar",
  SE: "Sweden",
  SG: "Singapore",
  TH: "Thailand",
  TR: "Turkey",
  US: "United States",
  ZA: "South Africa",
};

export interface Airport extends Point {
  icao: string;
  iata: string;
  name: string;
  country: { name: string; code: string };
  /** Metres. */
  elevation: number;
  /** How busy it is, from 1 to 10. */
  traffic: number;
  runway: Runway;
}

// biome-ignore format: a table
const TABLE: [string, string, string, keyof typeof COUNTRIES, number, number, number, number][] = [
  ["LFPG", "CDG", "Paris Charles de Gaulle", "FR", 49.0128, 2.55, 119, 10],
  ["LFPO", "ORY", "Paris Orly", "FR", 48.7233, 2.3794, 89, 6],
  ["LFMN", "NCE", "Nice Côte d'Azur", "FR", 43.6584, 7.2159, 4, 5],
  ["LFLL", "LYS", "Lyon Saint-Exupéry", "FR", 45.7256, 5.0811, 250, 4],
  ["LFML", "MRS", "Marseille Provence", "FR", 43.4393, 5.2214, 23, 4],
  ["LFBO", "TLS", "Toulouse-Blagnac", "FR", 43.6291, 1.3638, 152, 4],
  ["LFBD", "BOD", "Bordeaux-Mérignac", "FR", 44.8283, -0.7156, 49, 3],
  ["LFRS", "NTE", "Nantes Atlantique", "FR", 47.1532, -1.6107, 27, 3],
  ["LFQQ", "LIL", "Lille-Lesquin", "FR", 50.5633, 3.0869, 48, 1],
  ["LFST", "SXB", "Strasbourg", "FR", 48.5383, 7.6282, 154, 1],
  ["LFMT", "MPL", "Montpellier-Méditerranée", "FR", 43.5762, 3.963, 5, 1],
  ["LFRB", "BES", "Brest Bretagne", "FR", 48.4479, -4.4185, 99, 1],
  ["LFBZ", "BIQ", "Biarritz Pays Basque", "FR", 43.4683, -1.5311, 75, 1],
  ["LFKJ", "AJA", "Ajaccio", "FR", 41.9236, 8.8029, 5, 1],
  ["LFLC", "CFE", "Clermont-Ferrand Auvergne", "FR", 45.7867, 3.1692, 332, 1],
  ["LFBL", "LIG", "Limoges-Bellegarde", "FR", 45.8628, 1.1794, 396, 1],
  ["LSGG", "GVA", "Geneva", "CH", 46.2381, 6.109, 430, 3],
  ["LSZH", "ZRH", "Zurich", "CH", 47.4581, 8.5481, 432, 4],
  ["EBBR", "BRU", "Brussels", "BE", 50.9014, 4.4844, 56, 3],
  ["EDDF", "FRA", "Frankfurt", "DE", 50.0365, 8.5613, 111, 6],
  ["EDDM", "MUC", "Munich", "DE", 48.3538, 11.7861, 453, 5],
  ["EDDB", "BER", "Berlin Brandenburg", "DE", 52.3622, 13.5007, 48, 3],
  ["EHAM", "AMS", "Amsterdam Schiphol", "NL", 52.3086, 4.7639, -3, 7],
  ["EGLL", "LHR", "London Heathrow", "GB", 51.4706, -0.4619, 25, 9],
  ["EGKK", "LGW", "London Gatwick", "GB", 51.1481, -0.1903, 62, 5],
  ["EGSS", "STN", "London Stansted", "GB", 51.885, 0.235, 106, 4],
  ["EGCC", "MAN", "Manchester", "GB", 53.3494, -2.2795, 78, 4],
  ["EIDW", "DUB", "Dublin", "IE", 53.4287, -6.2621, 74, 4],
  ["LEMD", "MAD", "Madrid-Barajas", "ES", 40.4719, -3.5626, 609, 7],
  ["LEBL", "BCN", "Barcelona-El Prat", "ES", 41.2971, 2.0785, 4, 6],
  ["LEPA", "PMI", "Palma de Mallorca", "ES", 39.5517, 2.7388, 8, 4],
  ["LEMG", "AGP", "Málaga", "ES", 36.6749, -4.4991, 16, 3],
  ["LPPT", "LIS", "Lisbon", "PT", 38.7813, -9.1359, 114, 4],
  ["LPPR", "OPO", "Porto", "PT", 41.2481, -8.6814, 69, 2],
  ["LIRF", "FCO", "Rome Fiumicino", "IT", 41.8045, 12.252, 4, 5],
  ["LIMC", "MXP", "Milan Malpensa", "IT", 45.6306, 8.7281, 234, 3],
  ["LOWW", "VIE", "Vienna", "AT", 48.1103, 16.5697, 183, 3],
  ["EKCH", "CPH", "Copenhagen", "DK", 55.6179, 12.656, 5, 3],
  ["ESSA", "ARN", "Stockholm Arlanda", "SE", 59.6519, 17.9186, 42, 3],
  ["EPWA", "WAW", "Warsaw Chopin", "PL", 52.1657, 20.9671, 110, 2],
  ["LGAV", "ATH", "Athens", "GR", 37.9364, 23.9445, 94, 3],
  ["LTFM", "IST", "Istanbul", "TR", 41.2613, 28.742, 99, 7],
  ["GMMN", "CMN", "Casablanca Mohammed V", "MA", 33.3675, -7.59, 200, 2],
  ["DAAG", "ALG", "Algiers", "DZ", 36.6939, 3.2145, 25, 2],
  ["HECA", "CAI", "Cairo", "EG", 30.1115, 31.3967, 98, 3],
  ["HAAB", "ADD", "Addis Ababa Bole", "ET", 8.9779, 38.7993, 2326, 2],
  ["HKJK", "NBO", "Nairobi Jomo Kenyatta", "KE", -1.3192, 36.9278, 1625, 2],
  ["DNMM", "LOS", "Lagos", "NG", 6.5774, 3.3212, 41, 1],
  ["FAOR", "JNB", "Johannesburg O. R. Tambo", "ZA", -26.1392, 28.246, 1694, 3],
  ["FACT", "CPT", "Cape Town", "ZA", -33.9648, 18.6017, 46, 2],
  ["OMDB", "DXB", "Dubai", "AE", 25.2528, 55.3644, 19, 8],
  ["OTHH", "DOH", "Doha Hamad", "QA", 25.2731, 51.6081, 4, 5],
  ["VIDP", "DEL", "Delhi Indira Gandhi", "IN", 28.5556, 77.0952, 237, 7],
  ["VABB", "BOM", "Mumbai", "IN", 19.0887, 72.8679, 12, 5],
  ["VOBL", "BLR", "Bengaluru", "IN", 13.1979, 77.7063, 914, 4],
  ["WSSS", "SIN", "Singapore Changi", "SG", 1.3502, 103.994, 7, 6],
  ["VTBS", "BKK", "Bangkok Suvarnabhumi", "TH", 13.6811, 100.747, 2, 5],
  ["VHHH", "HKG", "Hong Kong", "HK", 22.3089, 113.915, 9, 5],
  ["ZBAA", "PEK", "Beijing Capital", "CN", 40.0801, 116.585, 35, 6],
  ["ZSPD", "PVG", "Shanghai Pudong", "CN", 31.1434, 121.805, 4, 7],
  ["RKSI", "ICN", "Seoul Incheon", "KR", 37.4691, 126.451, 7, 6],
  ["RJTT", "HND", "Tokyo Haneda", "JP", 35.5523, 139.78, 11, 8],
  ["RJFF", "FUK", "Fukuoka", "JP", 33.5859, 130.451, 10, 3],
  ["YSSY", "SYD", "Sydney", "AU", -33.9461, 151.177, 6, 4],
  ["YMML", "MEL", "Melbourne", "AU", -37.6733, 144.843, 132, 4],
  ["YBBN", "BNE", "Brisbane", "AU", -27.3842, 153.117, 4, 3],
  ["YPPH", "PER", "Perth", "AU", -31.9403, 115.967, 20, 2],
  ["NZAA", "AKL", "Auckland", "NZ", -37.012, 174.7863, 7, 2],
  ["KJFK", "JFK", "New York John F. Kennedy", "US", 40.6394, -73.7793, 4, 7],
  ["KBOS", "BOS", "Boston Logan", "US", 42.3643, -71.0052, 6, 4],
  ["KATL", "ATL", "Atlanta", "US", 33.6367, -84.4281, 313, 10],
  ["KMIA", "MIA", "Miami", "US", 25.7932, -80.2906, 2, 5],
  ["KORD", "ORD", "Chicago O'Hare", "US", 41.9786, -87.9048, 205, 8],
  ["KDFW", "DFW", "Dallas Fort Worth", "US", 32.8968, -97.038, 185, 9],
  ["KDEN", "DEN", "Denver", "US", 39.8617, -104.673, 1655, 8],
  ["KPHX", "PHX", "Phoenix Sky Harbor", "US", 33.4353, -112.0059, 346, 5],
  ["KLAX", "LAX", "Los Angeles", "US", 33.9425, -118.408, 38, 8],
  ["KSFO", "SFO", "San Francisco", "US", 37.619, -122.375, 4, 5],
  ["KSEA", "SEA", "Seattle-Tacoma", "US", 47.4492, -122.3111, 132, 5],
  ["CYYZ", "YYZ", "Toronto Pearson", "CA", 43.6772, -79.6306, 173, 5],
  ["CYUL", "YUL", "Montréal-Trudeau", "CA", 45.4706, -73.7408, 36, 3],
  ["CYVR", "YVR", "Vancouver", "CA", 49.1939, -123.184, 4, 3],
  ["MMMX", "MEX", "Mexico City", "MX", 19.4354, -99.0824, 2230, 4],
  ["SKBO", "BOG", "Bogotá El Dorado", "CO", 4.7016, -74.1469, 2548, 4],
  ["SPJC", "LIM", "Lima Jorge Chávez", "PE", -12.0219, -77.1143, 34, 2],
  ["SBGR", "GRU", "São Paulo Guarulhos", "BR", -23.4319, -46.4678, 750, 5],
  ["SBGL", "GIG", "Rio de Janeiro Galeão", "BR", -22.81, -43.2506, 9, 2],
  ["SAEZ", "EZE", "Buenos Aires Ezeiza", "AR", -34.8222, -58.5358, 20, 2],
  ["SCEL", "SCL", "Santiago", "CL", -33.393, -70.7858, 474, 3],
];

export const AIRPORTS: Airport[] = TABLE.map(
  ([icao, iata, name, code, latitude, longitude, elevation, traffic]) => ({
    icao,
    iata,
    name,
    country: { name: COUNTRIES[code], code },
    latitude,
    longitude,
    elevation,
    traffic,
    runway: runwayOf(icao),
  }),
);

/** Looks up IATA codes, separated by spaces. */
export function airportsNamed(codes: string): Airport[] {
  return codes.split(" ").map((code) => {
    const airport = AIRPORTS.find(({ iata }) => iata === code);
    if (!airport) throw new RangeError(`The simulator has no airport ${code}.`);
    return airport;
  });
}
