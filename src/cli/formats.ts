/** What `build --emit` can write. */
export const FORMATS = ['wasm', 'wat', 'ir', 'passes', 'html'] as const;
export type Format = (typeof FORMATS)[number];
