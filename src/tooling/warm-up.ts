/** Runs the bundled command line with this process's arguments, and keeps the bytecode that V8 made on the way. */
import { createRequire } from 'node:module';
import { CachedScripts } from '../node/cached-scripts.js';

const folder = new URL('../../bin/', import.meta.url);
const require = createRequire(folder);
// The scripts that a run loads before it sets V8's flags need a run that leaves the flags alone.
const engine = process.env.KEEP_FLAGS ? { setFlagsFromString: () => undefined } : require('node:v8');
const scripts = new CachedScripts(folder, (name) => (name === 'node:v8' ? engine : require(name)));

process.on('exit', () => scripts.saveBytecode());
scripts.load('./main.js');
