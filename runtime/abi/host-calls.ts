/** What compiled code and the library import from basjit's own hosts. */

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
  /**
   * (whether it is a STOP): pauses inside a call. A call cannot be entered again, so the host takes its lines meanwhile
   * and then returns.
   */
  pauseInCall: { parameters: ['i32'], result: 'none' },
  /** (`Departure`): abandons the run, and has the host take over. */
  depart: { parameters: ['i32'], result: 'none' },
} as const;
export type HostCall = keyof typeof HOST_CALLS;

/** Why direct-mode code hands over to its host. `CONTROL.resumeLine` says where. */
export const Departure = {
  finished: 0,
  stopped: 1,
  /** Go on after `CONTROL.resumeLine`. */
  resumeAfter: 2,
  fetch: 3,
  run: 4,
  quit: 5,
} as const;

/**
 * (kind, count, work): has the host's thread pool call the task module's export `task${kind}` with (task, thread), for
 * each task below `count`. `work` is roughly the number of multiplications in all. The library calls this only while
 * `SHARED.threads` is not 0, and a built module does without it.
 */
export const SHARE_TASKS = 'shareTasks';

/**
 * The size of the memory in which a task module's export `trial` works out a product, and returns a digest of its bits.
 */
export const TRIAL_PAGES = 48;
