/** The modules of the tasks that threads share, in base64, assembled by `npm run build`. See `matrix/tasks.ts`. */
export declare const plain: string;
export declare const wide: string;
