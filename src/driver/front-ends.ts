/** The part of the driver that loads the dialects. The command line does not import it for a run from the cache. */
export { analyzeSource } from './analyze.js';
export { Succession } from './succession.js';
