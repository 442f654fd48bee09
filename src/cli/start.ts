/** The `basjit` command. */
import { CachedScripts } from './cached-scripts.js';

new CachedScripts(import.meta.url).load('./main.js');
