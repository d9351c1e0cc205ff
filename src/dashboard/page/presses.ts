// A new moment builds the lists' buttons anew. One that is replaced between a press and its release gets no click.

let released: Promise<unknown> = Promise.resolve();

function holdUntil(event: Event, ends: string[]): void {
  if (!(event.target instanceof Element && event.target.closest("button, tbody tr, code"))) return;
  released = new Promise((resolve) => {
    const listening = new AbortController();
    const release = (): void => {
      listening.abort();
      // The click follows the release.
      setTimeout(resolve);
    };
    for (const end of [...ends, "blur"]) addEventListener(end, release, { signal: listening.signal });
  });
}

export function watchPresses(): void {
  addEventListener("pointerdown", (event) => {
    if (event.button === 0) holdUntil(event, ["pointerup", "pointercancel"]);
  });
  addEventListener("keydown", (event) => {
    if (event.key === " ") holdUntil(event, ["keyup"]);
  });
}

/** Resolves once no button is being pressed. */
export function pressReleased(): Promise<unknown> {
  return released;
}
