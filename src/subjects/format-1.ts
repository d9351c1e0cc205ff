/**
 * The tables of format 1, each with the hash of a definition that gives the rows that its release gave.
 * Where a table's hash has moved on, a lake of that format reports its rows as out of date.
 */
export const FORMAT_1: Readonly<Record<string, string>> = {
  "formatted.airports": "ac0949484faa442b",
  "formatted.airlines": "ec8002437fa9d9c8",
  "formatted.flights": "6b103e4ace1bd5c8",
  "formatted.weather": "c9e17702740fb53c",
  "formatted.sigmets": "b0d895d9d8fe4c72",
  "formatted.routes": "2b0d8dfdecb516c8",
  "formatted.road_counts": "9cc580806e10ce6c",
  "formatted.road_sensors": "1b3fd53d3a4fa19d",
  "enriched.flight_features": "160ba0ed72307bee",
  "usage.flight_windows": "ed6da445a426191b",
  "enriched.flight_hazards": "c5c24f57554c8846",
  "enriched.flights_weather": "5ce94eee53f6a2af",
  "usage.dashboard": "3d494d25f6ffc312",
  "usage.alerts": "98e09989e33e83ed",
  "enriched.route_history": "d4e04f57ab045c7b",
  "usage.flights_in_progress": "fbde396bc594ae1c",
  "usage.busiest_airline": "890a8a54753de3f9",
  "usage.regional_leaders": "ce249cd9eeffb216",
  "usage.longest_flight": "dffa70459fee2d69",
  "usage.longest_duration": "28422cdc39e9a328",
  "usage.average_flight_length": "fea46c98801df8db",
  "usage.top_manufacturer": "b125d96b9804fc84",
  "usage.top_models": "8c4cfbcca4669bb6",
  "usage.airport_imbalance": "abd3795a10d05772",
  "usage.road_congestion": "08821a3811a57eb9",
};
