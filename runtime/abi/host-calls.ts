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
  /** (whether it is a STOP): the same inside a call, where the host takes lines and then returns, since a call cannot be entered again. */
  pauseInCall: { parameters: ['i32'], result: 'none' },
  /** (`Departure`): abandons the run, and has the host take over. */
  depart: { parameters: ['i32'], result: 'none' },
} as const;
export type HostCall = keyof typeof HOST_CALLS;

/** Why direct-mode code hands over to its host. `CONTROL.resumeLine` says where. */
export const Departure = {
  finished: 0,
  stopped: 1,
  /** Go on after that place. */
  resumeAfter: 2,
  fetch: 3,
  run: 4,
  quit: 5,
} as const;

/**
 * (kind, count, work): has the host's threads call the export `task${kind}` of the library's helper module, with each
 * (task, thread) for a task below `count`. `work` is roughly their number of multiplications. It is called only while
 * `SHARED.threads` is not 0, and a built module does without it.
 */
export const SHARE_TASKS = 'shareTasks';

/** The memory in which a helper module's export `trial` works out a product, and gives a digest of its bits. */
export const TRIAL_PAGES = 48;
