/** What a `call` reaches, as far as that is known before the run. */
import { ARGUMENT_KINDS, type ArgumentKind } from '../../../../../runtime/abi/layouts.js';
import { type Argument, type Parameter, type Statement, typeOf, typeOfName } from '../syntax/tree.js';
import type { Unit } from './unit.js';

export interface LinkedFile {
  readonly file: string;
  readonly units: readonly Unit[];
  /** What `call` reaches from this file, by name. */
  readonly callable: Map<string, LinkedUnit>;
}

export interface LinkedUnit {
  readonly file: LinkedFile;
  readonly unit: Unit;
}

/** Makes a `LinkedFile` that can call only its own subprograms. */
export function unlinked({ file, units }: Pick<LinkedFile, 'file' | 'units'>): LinkedFile {
  const linked: LinkedFile = { file, units, callable: new Map() };
  for (const unit of units) if (unit.name !== undefined) linked.callable.set(unit.name, { file: linked, unit });
  return linked;
}

/** The kind of an argument or a parameter, as its index in `ARGUMENT_KINDS`. */
export function kindCode(item: Argument | Parameter): number {
  const kind = (): ArgumentKind => {
    if (item.kind === 'file') return 'file';
    if (!('name' in item)) return typeOf(item.value);
    const type = typeOfName(item.name);
    return item.kind === 'array'
      ? `${type}${item.rank === 1 ? 'Vector' : 'Matrix'}`
      : item.kind === 'function'
        ? `${type}Function`
        : type;
  };
  return ARGUMENT_KINDS.indexOf(kind());
}

/** The unit that a call names by a constant. Its parameters may not fit the arguments. */
export const namedCallee = (from: LinkedFile, { name }: Statement<'call'>): LinkedUnit | undefined =>
  name.kind === 'string' ? from.callable.get(name.value) : undefined;

/** The unit that a call is sure to enter: it is named by a constant, and the arguments fit its parameters. */
export function boundCallee(from: LinkedFile, call: Statement<'call'>): LinkedUnit | undefined {
  const callee = namedCallee(from, call);
  return callee?.unit.parameters.map(kindCode).join() === call.args.map(kindCode).join() ? callee : undefined;
}
