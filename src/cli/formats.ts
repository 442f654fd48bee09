/** What `build --emit` can write. */
export const FORMATS = ['wasm', 'wat', 'ir', 'html'] as const;
export type Format = (typeof FORMATS)[number];
