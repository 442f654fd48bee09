/** The part of the driver that loads Binaryen. The command line imports it only when something has to be compiled. */
export { PassLog, printProgram } from '../ir/print.js';
export { generate } from './generate.js';
export { launchWithCompiler } from './launch.js';
