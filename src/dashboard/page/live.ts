import { type Store, skyOf } from "./store.ts";

const POLL_MS = 2000;
const PATIENCE_MS = 60_000;

/** Asks the server for newer data for as long as the page is open. An outage leaves the last data up. */
export async function followServer(store: Store, firstVersion: string): Promise<never> {
  let version = firstVersion;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    try {
      const response = await fetch("data.json", {
        headers: { "if-none-match": version },
        cache: "no-store",
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      if (response.ok) {
        store.set({ sky: skyOf(await response.json()) });
        version = response.headers.get("etag") ?? version;
      }
      store.set({ connection: response.ok || response.status === 304 ? "live" : "lost" });
    } catch {
      store.set({ connection: "lost" });
    }
  }
}
