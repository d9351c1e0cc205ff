import { section, url } from "../fields.ts";

export const opensky = section({
  url: url("https://opensky-network.org/api"),
  token_url: url(
    "https://auth.opensky-network.org/auth/realms/opensky-network/protocol/openid-connect/token",
  ),
});

export const open_meteo = section({ url: url("https://api.open-meteo.com/v1") });

export const sigmet = section({ url: url("https://aviationweather.gov/api/data") });

export const fr24 = section({ url: url("https://fr24api.flightradar24.com") });
