/** An element of the page's own markup. */
export const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

const MIN_PAUSE_MILLISECONDS = 30;

/**
 * Returns a function that requests a call of `paint`. Requests are merged, and each paint is followed by a pause of at
 * least twice its length, so the page stays responsive however often it is asked.
 */
export function throttled(paint: () => void | Promise<void>): () => void {
  let [isWanted, isBusy] = [false, false];
  const pause = (milliseconds: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, milliseconds));
  async function serve(): Promise<void> {
    isBusy = true;
    try {
      await pause(0);
      while (isWanted) {
        isWanted = false;
        const start = performance.now();
        await paint();
        await pause(Math.max(MIN_PAUSE_MILLISECONDS, 2 * (performance.now() - start)));
      }
    } finally {
      isBusy = false;
    }
  }
  return () => {
    isWanted = true;
    if (!isBusy) void serve();
  };
}
