import type { DashboardData } from "../data.ts";
import type { Store } from "./store.ts";

const POLL_MS = 2000;
const PATIENCE_MS = 60_000;

/** The pause before the server is asked again. */
export const breather = (): Promise<unknown> => new Promise((resolve) => setTimeout(resolve, POLL_MS));

function ask(path: string, headers = {}): Promise<Response> {
  return fetch(path, { headers, cache: "no-store", signal: AbortSignal.timeout(PATIENCE_MS) });
}

export async function fromServer<Value>(path: string): Promise<Value> {
  const response = await ask(path);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** Asks the server for newer data for as long as the page is open. An outage leaves the last data up. */
export async function followServer(
  store: Store,
  firstVersion: string,
  take: (data: DashboardData) => Promise<void>,
): Promise<never> {
  let version = firstVersion;
  for (;;) {
    await breather();
    try {
      const response = await ask("data.json", { "if-none-match": version });
      if (response.ok) {
        await take(await response.json());
        version = response.headers.get("etag") ?? version;
      }
      store.set({ connection: response.ok || response.status === 304 ? "live" : "lost" });
    } catch {
      store.set({ connection: "lost" });
    }
  }
}
