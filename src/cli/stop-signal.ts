import type { Session } from "./session.ts";

/** Aborts at the first SIGINT or SIGTERM. A second one ends the process at once, which is safe too. */
export function stopSignal({ terminal }: Session): AbortSignal {
  const controller = new AbortController();
  const signals = ["SIGINT", "SIGTERM"] as const;
  const stop = (): void => {
    for (const signal of signals) process.off(signal, stop);
    terminal.info("Stopping once the work in hand is done.");
    controller.abort();
  };
  for (const signal of signals) process.on(signal, stop);
  return controller.signal;
}
