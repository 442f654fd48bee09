/**
 * Code that is written once for a caller that can wait and for one that cannot. The command line loads Binaryen only
 * on demand, which is asynchronous, but the API's `run` is synchronous and has everything loaded beforehand.
 */

/** A computation that yields each promise that it has to wait for. */
export type Steps<T> = Generator<Promise<unknown>, T, unknown>;
export type Awaitable<T> = T | Promise<T>;

/** `yield* awaited(x)` stands for `await x`. */
export function* awaited<T>(value: Awaitable<T>): Steps<T> {
  return (value instanceof Promise ? yield value : value) as T;
}

export async function completeAsync<T>(steps: Steps<T>): Promise<T> {
  let step = steps.next();
  while (!step.done) step = steps.next(await step.value);
  return step.value;
}

export function completeSync<T>(steps: Steps<T>): T {
  const step = steps.next();
  if (!step.done) throw new Error('a synchronous run has to wait');
  return step.value;
}
