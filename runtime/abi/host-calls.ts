/** The import module for what WASI cannot do. A module from `basjit build` never uses it. */
export const HOST_MODULE = 'basjit';

export const HOST_CALLS = {
  /** (name, the caller's file, arguments, their count, depth): runs a subprogram from elsewhere; 0 if there is none. */
  callExternal: { parameters: ['i64', 'i64', 'i32', 'i32', 'i32'], result: 'i32' },
  /** (text, the caller's arguments, depth): the value of a Unix bas expression. */
  evaluate: { parameters: ['i64', 'i32', 'i32'], result: 'f64' },
  /** (first line, last line): Unix bas's `save`. */
  saveLines: { parameters: ['f64', 'f64'], result: 'none' },
  /** Lets the host stop a direct-mode run that the user has interrupted. */
  pollInterrupt: { parameters: [], result: 'none' },
  /** (`Departure`): abandons the run, and has the host take over. */
  depart: { parameters: ['i32'], result: 'none' },
} as const;
export type HostCall = keyof typeof HOST_CALLS;

/** Why direct-mode code hands over to its host. `CONTROL.resumeLine` says where. */
export const Departure = {
  finished: 0,
  stopped: 1,
  /** Go on after the line. */
  resumeAfter: 2,
  fetch: 3,
  run: 4,
  quit: 5,
} as const;
