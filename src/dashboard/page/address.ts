import { type Category, COLOURINGS } from "./colouring.ts";
import { iso } from "./format.ts";
import { OVERLAY_NAMES } from "./map/overlays.ts";
import type { SkyMap } from "./map/sky-map.ts";
import type { Player } from "./player.ts";
import type { State, Store } from "./store.ts";

// The part of the page's address after the #, which keeps its time, view, layers, filter and selection.

/** Browsers refuse to change the address many times a second. */
const WRITE_AFTER_MS = 250;

/** "Takeoff / Landing" becomes `takeoff-landing`. */
const slug = ({ label }: Category): string => label.toLowerCase().replaceAll(",", "").replace(/\W+/g, "-");

const addressParts = (): URLSearchParams => new URLSearchParams(location.hash.slice(1));

function selectionIn(parts: URLSearchParams): Pick<State, "selected" | "airport"> {
  const selected = parts.get("aircraft")?.toLowerCase() || null;
  return { selected, airport: (selected === null && parts.get("airport")?.toUpperCase()) || null };
}

function hashOf(state: State, isServed: boolean): string {
  const { timeline, time, viewpoint, selected, airport, chosenColouring, colouring, hidden, search } = state;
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
    colour: (chosenColouring || hidden.size > 0) && colouring.label.toLowerCase(),
    hide: colouring.categories
      .filter((each) => hidden.has(each))
      .map(slug)
      .join(),
    layers: OVERLAY_NAMES.filter((name) => state.layers.has(name)).join(),
    search,
  };
  const readable = (value: string): string =>
    encodeURIComponent(value).replace(/%3A|%2C/g, decodeURIComponent);
  const given = Object.entries(parts).flatMap(([name, value]) => (value ? `${name}=${readable(value)}` : []));
  // An untouched page keeps its bare address, and so is fitted to the data anew when it is loaded again.
  return state.isAtHome && given.length === 1 && viewpoint ? "" : given.join("&");
}

/** Does what the address says. What cannot be read in it is ignored. */
async function obey(store: Store, map: SkyMap, player: Player): Promise<void> {
  const parts = addressParts();
  const [at, from, to] = ["at", "from", "to"].map((name) => {
    const text = parts.get(name) ?? "";
    // Like every time here, one without a zone is UTC.
    return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) || undefined;
  });
  store.set({
    ...selectionIn(parts),
    search: parts.get("search") ?? "",
    layers: new Set(OVERLAY_NAMES.filter((name) => parts.get("layers")?.split(",").includes(name))),
    chosenColouring: COLOURINGS.find(({ label }) => label.toLowerCase() === parts.get("colour")) ?? null,
  });
  const hide = parts.get("hide")?.split(",") ?? [];
  store.set({
    hidden: new Set(store.state.colouring.categories.filter((each) => hide.includes(slug(each)))),
  });
  const [latitude = NaN, longitude = NaN, zoom = NaN] = parts.get("view")?.split(",").map(Number) ?? [];
  const hasView = Number.isFinite(latitude + longitude + zoom) && zoom > 0;
  if (hasView) map.lookFrom({ latitude, longitude, zoom });

  const time = at ?? from;
  if (time === undefined) {
    if (player.isServed && store.state.time !== null) await player.showPresent();
  } else if (player.isServed) await player.browse(time, from && to && from < to ? { from, to } : undefined);
  else await player.seek(time);
  if (!hasView) map.goHome();
}

/** Keeps the address and the page alike. Each selection is an entry of the browser's history, so Back undoes it. */
export async function keepAddress(store: Store, map: SkyMap, player: Player): Promise<void> {
  let timer: number | undefined;
  let obeying = 0;
  const write = (): void => {
    clearTimeout(timer);
    timer = undefined;
    const hash = hashOf(store.state, player.isServed);
    if (obeying > 0 || store.state.isLoading || hash === location.hash.slice(1)) return;
    const [before, now] = [addressParts(), new URLSearchParams(hash)].map((parts) =>
      JSON.stringify(selectionIn(parts)),
    );
    history[before === now ? "replaceState" : "pushState"](null, "", hash ? `#${hash}` : location.pathname);
  };
  const follow = async (): Promise<void> => {
    obeying++;
    await obey(store, map, player);
    obeying--;
  };
  addEventListener("hashchange", follow);
  await follow();
  store.watch(["time", "isLoading", "viewpoint", "chosenColouring", "hidden", "layers", "search"], () => {
    timer ??= setTimeout(write, store.state.isPlaying ? 4 * WRITE_AFTER_MS : WRITE_AFTER_MS);
  });
  // At once, but after the map has moved to it.
  store.watch(["selected", "airport"], () => queueMicrotask(write));
}
