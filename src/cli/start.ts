/** The `basjit` command. */
import { CachedScripts } from '../node/cached-scripts.js';

new CachedScripts(import.meta.url).load('./main.js');
