/** The forms of real codes that look like missing values: `NAN` is Nadi, `NAT` is Natal, and `NA` is Namibia. */
export const CODES = {
  airport: /^[A-Z]{3}$/,
  /** IATA's have two characters, and ICAO's three. */
  airline: /^[A-Z]{2,3}$/,
  callsign: /^[A-Z]{3}$/,
  country: /^[A-Z]{2}$/,
  /** An id that the file's author chose, such as a junction's. */
  ownId: /^[A-Z]{2,3}$/,
} as const;
