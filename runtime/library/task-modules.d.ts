/** The modules of the tasks that threads share, in base64, assembled by `npm run build`. See `matrix/tasks.ts`. */
export declare const simd128: string;
export declare const simd256: string;
