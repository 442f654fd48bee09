/** The builder's state: the wasm function that is being written, to which every operation appends. */
import binaryen from 'binaryen';
import type { I32 } from './values.js';

export type Expression = binaryen.ExpressionRef;
export type TypeName = 'i32' | 'i64' | 'f64' | 'v128';

/** What a routine asks of its callers and of the linker. A call adds the callee's needs to the caller's. */
export interface Needs {
  /** Addresses of constant tables. */
  readonly tables: Set<number>;
  /** Whether the routine can raise a fault. */
  fallible: boolean;
  /** Whether the routine leaves temporaries for its caller to release. */
  temporaries: boolean;
}

/** What `core/` needs of a screen. The build passes one to `assemble`. Both methods emit code, which must not fault. */
export interface Screen {
  /** Whether the host is showing the screen in place of standard output. */
  isTakenOver(): I32;
  /** Writes `count` bytes at the cursor. */
  showMessage(address: I32, count: I32): void;
}

/** The function being written. Builder calls append to it, in the order in which they are made. */
export class FunctionContext {
  readonly locals: TypeName[] = [];
  readonly needs: Needs = { tables: new Set(), fallible: false, temporaries: false };
  statements: Expression[] = [];
  private labels = 0;

  constructor(
    readonly module: binaryen.Module,
    readonly result: TypeName | undefined,
    /** Assembles a callee, unless that has been done, and returns its name and needs. */
    readonly require: (callee: object) => { name: string; needs: Needs },
    readonly screen?: Screen,
  ) {}

  addLocal(type: TypeName): number {
    return this.locals.push(type) - 1;
  }

  newLabel(): string {
    return `label${this.labels++}`;
  }

  /** Runs `body`, and returns the statements that it appended as one block. */
  capture(body: () => void, label: string | null = null): Expression {
    const outer = this.statements;
    this.statements = [];
    body();
    const block = this.module.block(label, this.statements, binaryen.none);
    this.statements = outer;
    return block;
  }
}

/** A stack, since the first call of a routine assembles it while its caller is unfinished. */
const open: FunctionContext[] = [];

export function context(): FunctionContext {
  const innermost = open.at(-1);
  if (!innermost) throw new Error('library code must be inside a routine');
  return innermost;
}

/** Runs `body` with `inner` as the current function, and returns the code that it emitted. */
export function inside(inner: FunctionContext, body: () => void): Expression {
  open.push(inner);
  try {
    return inner.capture(body);
  } finally {
    open.pop();
  }
}

export function append(build: (module: binaryen.Module) => Expression): void {
  const statement = build(context().module);
  context().statements.push(statement);
}

/**
 * Whether the variant of the library that has GW-BASIC's screen is being assembled. This is a choice at build time, so
 * a program without a screen pays nothing for it.
 */
export const hasScreen = (): boolean => context().screen !== undefined;

/** Emits `body` only in the variant with the screen. This is how `core/` reaches the screen without importing it. */
export function ifScreen(body: (screen: Screen) => void): void {
  const { screen } = context();
  if (screen) body(screen);
}
