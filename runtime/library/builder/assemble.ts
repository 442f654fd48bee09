import binaryen from 'binaryen';
import { MAX_MEMORY_BYTES, PAGE_BYTES } from '../../abi/limits.js';
import { toBase64 } from '../../abi/text.js';
import { FunctionContext, inside, type Needs, type TypeName } from './context.js';
import { give } from './control.js';
import { staticMemory } from './memory.js';
import type { Definition } from './routine.js';

import type { Shortcut } from '../../abi/shortcut.js';
import { record } from './recording.js';

const { Features } = binaryen;

/** What the library and every compiled program may use, beyond the first version of wasm. */
const FEATURES =
  Features.SIMD128 | Features.BulkMemory | Features.BulkMemoryOpt | Features.NontrappingFPToInt | Features.SignExt;

export interface RoutineSummary {
  readonly parameters: readonly TypeName[];
  readonly result: TypeName | 'none';
  readonly fallible: boolean;
  readonly temporaries: boolean;
  /** Addresses of the tables that must be linked with it. */
  readonly tables: readonly number[];
  readonly isExtra: boolean;
  readonly shortcut?: Shortcut;
}

export interface LibraryImage {
  /** A module that exports every routine under its name, and has no data. In base64, like the tables. */
  readonly code: string;
  /** The same without the routines that are `isExtra`. Reading the library is part of each compile, and most need none. */
  readonly commonCode: string;
  readonly tables: Readonly<Record<number, string>>;
  readonly routines: Readonly<Record<string, RoutineSummary>>;
  /** The first address that the library leaves free. */
  readonly end: number;
  readonly features: binaryen.Features;
}

/** Writes `exported` and all that they call as one optimized module. `extras` names some of them. */
export function assemble(exported: Record<string, { definition: Definition }>, extras: string[] = []): LibraryImage {
  const module = new binaryen.Module();
  try {
    module.setFeatures(FEATURES);
    module.setMemory(Math.ceil(staticMemory.top / PAGE_BYTES), MAX_MEMORY_BYTES / PAGE_BYTES, 'memory');
    const routines = addRoutines(module, exported, extras);
    if (!module.validate()) throw new Error('the library is not valid wasm');
    binaryen.setOptimizeLevel(3);
    binaryen.setShrinkLevel(0);
    binaryen.setDebugInfo(true);
    module.optimize();
    module.optimize();
    const tables = Object.fromEntries([...staticMemory.tables].map(([address, bytes]) => [address, toBase64(bytes)]));
    const code = toBase64(module.emitBinary());
    for (const name of extras) module.removeExport(name);
    module.runPasses(['remove-unused-module-elements']);
    return {
      code,
      commonCode: toBase64(module.emitBinary()),
      tables,
      routines,
      end: staticMemory.top,
      features: FEATURES,
    };
  } finally {
    module.dispose();
  }
}

function addRoutines(
  module: binaryen.Module,
  exported: Record<string, { definition: Definition }>,
  extras: string[],
): Record<string, RoutineSummary> {
  const names = new Map(Object.entries(exported).map(([name, { definition }]) => [definition, name]));
  const added = new Map<object, { name: string; needs: Needs }>();

  const require = (callee: object): { name: string; needs: Needs } => {
    const known = added.get(callee);
    if (known) return known;
    const definition = callee as Definition;
    const name = names.get(definition) ?? definition.imported?.name ?? `helper${added.size}`;
    const context = new FunctionContext(module, definition.result, require);
    const entry = { name, needs: context.needs };
    added.set(callee, entry);
    addFunction(context, name, definition);
    return entry;
  };

  return Object.fromEntries(
    [...names].map(([definition, name]) => {
      const { needs } = require(definition);
      module.addFunctionExport(name, name);
      const shortcut = record(definition, needs);
      const parameters = Object.values(definition.parameters).map(({ type }) => type);
      return [
        name,
        {
          parameters,
          result: definition.result ?? 'none',
          ...needs,
          tables: [...needs.tables],
          isExtra: extras.includes(name),
          shortcut,
        },
      ];
    }),
  );
}

function addFunction(context: FunctionContext, name: string, { parameters, result, body, imported }: Definition): void {
  const received = Object.entries(parameters).map(([key, kind]) => [key, kind.wrap(context.addLocal(kind.type))]);
  const parameterType = binaryen.createType(context.locals.map((type) => binaryen[type]));
  const resultType = binaryen[result ?? 'none'];
  if (imported)
    return context.module.addFunctionImport(name, imported.module, imported.name, parameterType, resultType);
  const code = inside(context, () => {
    body?.(Object.fromEntries(received) as never);
    give();
  });
  const locals = context.locals.slice(received.length).map((type) => binaryen[type]);
  const ending = context.module.unreachable();
  context.module.addFunction(
    name,
    parameterType,
    resultType,
    locals,
    context.module.block(null, [code, ending], resultType),
  );
}
