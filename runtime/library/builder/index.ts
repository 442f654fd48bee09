/**
 * The language in which library routines are written. This one counts how often a character occurs in a string:
 *
 *     export const countOf = routine({ text: i64, wanted: i32 }, i32, ({ text, wanted }) => {
 *       const total = mutable(i32(0)); // A wasm local that can be assigned.
 *       forRange(0, length(text), (at) => {
 *         when(charAt(text, at).eq(wanted), () => increment(total));
 *       });
 *       give(total); // `return`
 *     });
 *
 *     countOf({ text, wanted: code(',') }); // A call from another routine.
 *     scope.call('countOf', text, 44); // A call from a front end, once `../index.ts` exports the routine.
 *
 * The body runs during `npm run build`, and each operation in it emits wasm. So `when`, `loop`, `forRange` and `give`
 * are the control flow of the wasm, while TypeScript's own `if` and `for` choose and repeat what is emitted. An
 * ordinary TypeScript function is a macro: it is expanded in its caller, and a `give` in it returns from that routine.
 *
 * A value is computed once, where it is written. A routine that reaches its end returns zero. The builder works out
 * which routines can raise a fault, and emits the test that unwinds after each call of one.
 *
 *     values.ts      the wasm types and their operations
 *     control.ts     branches, loops and returns
 *     memory.ts      loads, stores, records, static variables and constant tables
 *     routine.ts     routines, imports, fast paths and declared effects
 *     ../core/text/  strings (`length` and `charAt` above)
 */
export { hasScreen, ifScreen, type Screen } from './context.js';
export * from './control.js';
export * from './memory.js';
export * from './routine.js';
export * from './values.js';
