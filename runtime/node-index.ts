/** `basjit/runtime` in Node, which adds real files, time limits and the optimizing tier. */
import { embed, loadModule, runModule } from './api/modules.js';
import { nodePlatform } from './api/node-platform.js';
import type * as portable from './index.js';

export { BasicError } from './api/types.js';

export const run: typeof portable.run = (module, options = {}) => runModule(module, embed(nodePlatform, options));
export const load: typeof portable.load = (module, options = {}) => loadModule(module, embed(nodePlatform, options));
