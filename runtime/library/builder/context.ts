import binaryen from 'binaryen';

export type Expression = binaryen.ExpressionRef;
export type TypeName = 'i32' | 'i64' | 'f64' | 'v128';

/** What a routine needs, its callees included. */
export interface Needs {
  /** Addresses of constant tables. */
  readonly tables: Set<number>;
  /** Whether it can raise a fault. */
  fallible: boolean;
  /** Whether it leaves temporaries for its caller to release. */
  temporaries: boolean;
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
    /** Assembles a callee, if that has not been done, and gives its name. */
    readonly require: (callee: object) => { name: string; needs: Needs },
    readonly hasScreen = false,
  ) {}

  addLocal(type: TypeName): number {
    return this.locals.push(type) - 1;
  }

  newLabel(): string {
    return `label${this.labels++}`;
  }

  /** The statements that `body` appends, as one block. */
  capture(body: () => void, label: string | null = null): Expression {
    const outer = this.statements;
    this.statements = [];
    body();
    const block = this.module.block(label, this.statements, binaryen.none);
    this.statements = outer;
    return block;
  }
}

const open: FunctionContext[] = [];

export function context(): FunctionContext {
  const innermost = open.at(-1);
  if (!innermost) throw new Error('library code must be inside a routine');
  return innermost;
}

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

/** Whether this is the edition of the library that has GW-BASIC's screen. A program without one then pays nothing for it. */
export const hasScreen = (): boolean => context().hasScreen;
