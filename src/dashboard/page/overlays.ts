import type { OverlayName, OverlayRow, PageContent } from "../data.ts";
import { type Packed, unpack } from "../packing.ts";
import { breather, fromServer } from "./live.ts";
import { OVERLAY_NAMES } from "./map/overlays.ts";
import { fromGzip, placed, type Sky } from "./sky.ts";
import type { Overlay, Store } from "./store.ts";

/** Keeps the state's `overlays` filled for the layers that are on, from the page itself or from its server. */
export function loadOverlays(store: Store, { overlays: saved }: PageContent): void {
  async function read(name: OverlayName, at: number): Promise<Overlay | undefined> {
    const overlayOf = (time: number, rows: Packed<OverlayRow>): Overlay => ({
      time,
      rows: unpack(rows).map(placed),
    });
    if (!saved) return overlayOf(at, await fromServer(`overlay.json?name=${name}&at=${at}`));
    const last = saved[name]?.findLast(({ time }) => time <= at);
    return last && overlayOf(last.time, await fromGzip(last.rows));
  }

  for (const name of OVERLAY_NAMES) {
    let readFor: Sky | undefined;
    let isReading = false;
    const wanted = (): Sky | undefined => {
      const { layers, scenery, sky } = store.state;
      return layers.has(name) && scenery.overlays.includes(name) && sky !== readFor ? sky : undefined;
    };
    // One read at a time, so that a replay does not pile them up.
    store.watch(["sky", "scenery", "layers"], async () => {
      if (isReading) return;
      isReading = true;
      for (let sky = wanted(); sky; sky = wanted()) {
        try {
          const overlay = await read(name, sky.newest ?? 0);
          readFor = sky;
          store.set({ overlays: { ...store.state.overlays, [name]: overlay } });
        } catch (error) {
          if (saved) throw error;
          await breather();
        }
      }
      isReading = false;
    });
  }
}
