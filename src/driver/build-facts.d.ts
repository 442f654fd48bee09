/** The package's version, and a digest of its compiled code. Written by `npm run build`. */
export declare const version: string;
export declare const buildId: string;
