/** What the command line needs that loads Binaryen. It is imported only when something has to be compiled. */
export { generate } from './generate.js';
export { PassLog, printProgram } from '../ir/print.js';
export { launchWithCompiler } from './launch.js';
