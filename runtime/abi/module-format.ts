/** The names by which a host recognizes and enters a module. */

/** Every module has a custom section of this name, whose first byte is the version of its format. */
export const FORMAT_SECTION = 'basjit';
export const MODULE_FORMAT_VERSION = 1;

/** Where a direct-mode module imports the library's routines, its memory and its table from. */
export const LIBRARY_MODULE = 'library';

/** The exports that a program's own code provides. A module without a main program has no `start`. */
export const ENTRY_POINTS = {
  start: '_start',
  /** (name, arguments, count, depth): calls a subprogram, and returns 0 if there is none of that name. */
  call: 'call',
  /** Starts the library, for a host that makes calls without running the main program. */
  initialize: 'initialize',
} as const;

/** `call "basic": file$` compiles and runs a file. */
export const COMPILER_SUBPROGRAM = 'basic';

/** In a page's module, starts the name of each export that warms up one function. It takes a number of spins. */
export const WARM_UP_PREFIX = 'warmUp';
