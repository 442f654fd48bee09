import type { LibraryImage } from './builder/assemble.js';

/** The library, assembled and optimized by `npm run build`. */
export declare const image: LibraryImage;
