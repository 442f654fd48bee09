export { hasScreen, ifScreen, type Screen } from './context.js';
export * from './control.js';
export * from './memory.js';
export * from './routine.js';
export * from './values.js';
