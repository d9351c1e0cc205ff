import { COLOURINGS } from "./colouring.ts";
import type { SkyMap } from "./map/sky-map.ts";
import type { Player } from "./player.ts";
import type { State, Store } from "./store.ts";

// The part of the page's address after the #, which keeps its time, view and selection.

/** Browsers refuse to change the address many times a second. */
const WRITE_AFTER_MS = 250;

const iso = (time: number): string => new Date(time).toISOString().replace(".000Z", "Z");

function hashOf(state: State, isServed: boolean): string {
  const { timeline, time, viewpoint, selected, airport, chosenColouring, search } = state;
  const parts = {
    at: timeline && time !== null && iso(time),
    from: isServed && timeline && iso(timeline.from),
    to: isServed && timeline && iso(timeline.to),
    view:
      viewpoint &&
      [
        viewpoint.latitude.toFixed(4),
        viewpoint.longitude.toFixed(4),
        Number(viewpoint.zoom.toPrecision(4)),
      ].join(),
    aircraft: selected,
    airport,
    colour: chosenColouring?.label.toLowerCase(),
    search,
  };
  const readable = (value: string): string =>
    encodeURIComponent(value).replace(/%3A|%2C/g, decodeURIComponent);
  return Object.entries(parts)
    .flatMap(([name, value]) => (value ? `${name}=${readable(value)}` : []))
    .join("&");
}

/** Does what the address says. What cannot be read in it is ignored. */
async function obey(store: Store, map: SkyMap, player: Player): Promise<void> {
  const parts = new URLSearchParams(location.hash.slice(1));
  const [at, from, to] = ["at", "from", "to"].map((name) => {
    const text = parts.get(name) ?? "";
    // Like every time here, one without a zone is UTC.
    return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) || undefined;
  });
  const selected = parts.get("aircraft");
  const airport = selected === null ? parts.get("airport") : null;
  store.set({
    selected,
    airport,
    search: parts.get("search") ?? "",
    chosenColouring: COLOURINGS.find(({ label }) => label.toLowerCase() === parts.get("colour")) ?? null,
  });
  const [latitude = NaN, longitude = NaN, zoom = NaN] = parts.get("view")?.split(",").map(Number) ?? [];
  const hasView = Number.isFinite(latitude + longitude + zoom) && zoom > 0;
  if (hasView) map.lookFrom({ latitude, longitude, zoom });

  const time = at ?? from;
  if (time === undefined) {
    if (player.isServed && store.state.time !== null) await player.showPresent();
  } else if (player.isServed) await player.browse(time, from && to && from < to ? { from, to } : undefined);
  else await player.seek(time);
  if (!hasView && time !== undefined) map.fit();
}

export async function keepAddress(store: Store, map: SkyMap, player: Player): Promise<void> {
  let timer: number | undefined;
  const write = (): void => {
    timer = undefined;
    if (store.state.isLoading) return;
    const hash = hashOf(store.state, player.isServed);
    if (hash !== location.hash.slice(1))
      history.replaceState(null, "", hash ? `#${hash}` : location.pathname);
  };
  addEventListener("hashchange", () => obey(store, map, player));
  await obey(store, map, player);
  store.watch(["time", "isLoading", "viewpoint", "selected", "airport", "chosenColouring", "search"], () => {
    if (timer === undefined)
      timer = setTimeout(write, store.state.isPlaying ? 4 * WRITE_AFTER_MS : WRITE_AFTER_MS);
  });
}
