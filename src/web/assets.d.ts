/** The bundles of `runtime/page`, which `npm run build` makes. */
export const script: string;
export const worker: string;
export const style: string;
