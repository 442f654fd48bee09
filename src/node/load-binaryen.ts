import { sparingAddressSpace } from './restart.js';

/** Must come before the import of anything that emits wasm: the bundle is a script, and cannot wait in an import. */
export function loadBinaryen(): Promise<void> {
  return sparingAddressSpace(async () => {
    const bundled = (await import('#binaryen')) as { load?: () => Promise<void> };
    await bundled.load?.();
  });
}
