import { sparingAddressSpace } from './restart.js';

/** Call this before importing anything that emits wasm. The bundle is a script, so it has no top-level `await`. */
export function loadBinaryen(): Promise<void> {
  return sparingAddressSpace(async () => {
    const bundled = (await import('#binaryen')) as { load?: () => Promise<void> };
    await bundled.load?.();
  });
}
