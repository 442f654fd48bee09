/**
 * Turns the library's routines into its image, at build time: optimized wasm modules, constant tables, and a summary of
 * each routine for the compiler.
 *
 * There are two variants of the library, one with GW-BASIC's screen and one without. Both use the same static
 * addresses.
 */
import binaryen from 'binaryen';
import { HOST_MODULE } from '../../abi/host-calls.js';
import { MAX_MEMORY_BYTES, PAGE_BYTES } from '../../abi/limits.js';
import { toBase64 } from '../../abi/text.js';
import { FunctionContext, inside, type Needs, type Screen, type TypeName } from './context.js';
import { give } from './control.js';
import { staticMemory } from './memory.js';
import { record } from './recording.js';
import type { Definition, Effects } from './routine.js';

const { Features } = binaryen;

/** What the library and every compiled program may use, beyond the first version of wasm. */
const FEATURES =
  Features.SIMD128 | Features.BulkMemory | Features.BulkMemoryOpt | Features.NontrappingFPToInt | Features.SignExt;

/** What the compiler knows of an exported routine. `Needs` explains `fallible` and `temporaries`. */
export interface RoutineSummary {
  readonly parameters: readonly TypeName[];
  readonly result: TypeName | 'none';
  readonly fallible: boolean;
  readonly temporaries: boolean;
  /** What `withEffects` declared, if anything. */
  readonly effects?: Effects;
  /** The addresses of the tables that must be linked with the routine. */
  readonly tables: readonly number[];
  /** The bit of the optional part that the routine is in, or 0. */
  readonly part: number;
  /** Whether only the variant with the screen has the routine. */
  readonly needsScreen?: boolean;
  /** A `FastPath`. It is a string of JSON, so that only the few compiles that need it parse it. */
  readonly fastPath?: string;
}

export interface LibraryImage {
  /**
   * The variant without the screen, as modules that export routines under their names and have no data. Reading the
   * library is much of each compile, so there is a module for each subset of the optional parts: the bits of an index
   * are the parts that its module has, and the last has them all. Modules and tables are in base64.
   */
  readonly modules: readonly string[];
  /** The variant for programs that use the screen: its module, and the tables that each routine needs there. */
  readonly withScreen: { readonly module: string; readonly tables: Readonly<Record<string, readonly number[]>> };
  readonly tables: Readonly<Record<number, string>>;
  readonly routines: Readonly<Record<string, RoutineSummary>>;
  /** The first address that the library leaves free. */
  readonly end: number;
  readonly features: binaryen.Features;
}

type Exported = Record<string, { definition: Definition }>;

/** The variant of the library for programs that use the screen. */
export interface ScreenVariant {
  readonly exported: Exported;
  readonly screen: Screen;
}

/**
 * Assembles `exported` and all that they call, once for each variant. Each of `parts` names the routines of an optional
 * part, which the image also has modules without.
 */
export function assemble(exported: Exported, parts: string[][], withScreen: ScreenVariant): LibraryImage {
  const base = assembleVariant(exported, parts);
  const screen = assembleVariant(withScreen.exported, [], withScreen.screen);
  const routines = { ...base.routines };
  for (const [name, summary] of Object.entries(screen.routines)) {
    // A program is lowered before its variant is known, so one summary must serve for both.
    const { fallible, temporaries } = (routines[name] ??= { ...summary, needsScreen: true });
    if ((summary.fallible && !fallible) || (summary.temporaries && !temporaries))
      throw new Error(`${name} asks more of its callers in the variant with the screen`);
  }
  return {
    modules: Array.from({ length: 2 ** parts.length }, (_, bits) =>
      toBase64(without(base.bytes, parts.filter((_, part) => !(bits & (2 ** part))).flat())),
    ),
    withScreen: {
      module: toBase64(screen.bytes),
      tables: Object.fromEntries(Object.entries(screen.routines).map(([name, { tables }]) => [name, tables])),
    },
    tables: Object.fromEntries([...staticMemory.tables].map(([address, bytes]) => [address, toBase64(bytes)])),
    routines,
    end: staticMemory.top,
    features: FEATURES,
  };
}

function assembleVariant(
  exported: Exported,
  parts: string[][],
  screen?: Screen,
): { bytes: Uint8Array; routines: Record<string, RoutineSummary> } {
  const module = new binaryen.Module();
  try {
    module.setFeatures(FEATURES);
    module.setMemory(Math.ceil(staticMemory.top / PAGE_BYTES), MAX_MEMORY_BYTES / PAGE_BYTES, 'memory');
    const routines = addRoutines(module, exported, parts, screen);
    optimize(module);
    return { bytes: module.emitBinary(), routines };
  } finally {
    module.dispose();
  }
}

/** Assembles a task module, in base64. It holds only `exported`, and imports the program's shared memory. */
export function assembleTaskModule(exported: Exported): string {
  const module = new binaryen.Module();
  try {
    module.setFeatures(FEATURES | Features.Atomics);
    module.setMemory(1, MAX_MEMORY_BYTES / PAGE_BYTES, null, [], true);
    module.addMemoryImport('0', HOST_MODULE, 'memory', true);
    addRoutines(module, exported, []);
    optimize(module);
    return toBase64(module.emitBinary());
  } finally {
    module.dispose();
  }
}

function optimize(module: binaryen.Module): void {
  if (!module.validate()) throw new Error('the library is not valid wasm');
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(true);
  module.optimize();
  module.optimize();
}

/** Returns the module without these exports, and without the functions that only they call. */
function without(bytes: Uint8Array, exports: string[]): Uint8Array {
  const module = (binaryen.readBinary as (bytes: Uint8Array, features: number) => binaryen.Module)(bytes, FEATURES);
  try {
    module.setFeatures(FEATURES);
    for (const name of exports) module.removeExport(name);
    module.runPasses(['remove-unused-module-elements']);
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

/** Adds the exported routines and, on demand, each routine that they call. Returns the summaries of the former. */
function addRoutines(
  module: binaryen.Module,
  exported: Exported,
  parts: string[][],
  screen?: Screen,
): Record<string, RoutineSummary> {
  const names = new Map(Object.entries(exported).map(([name, { definition }]) => [definition, name]));
  const added = new Map<object, { name: string; needs: Needs }>();

  const require = (callee: object): { name: string; needs: Needs } => {
    const known = added.get(callee);
    if (known) return known;
    const definition = callee as Definition;
    const name = names.get(definition) ?? definition.imported?.name ?? `helper${added.size}`;
    const context = new FunctionContext(module, definition.result, require, screen);
    const entry = { name, needs: context.needs };
    added.set(callee, entry);
    addFunction(context, name, definition);
    return entry;
  };

  return Object.fromEntries(
    [...names].map(([definition, name]) => {
      const { needs } = require(definition);
      module.addFunctionExport(name, name);
      const fastPath = record(definition, needs);
      const parameters = Object.values(definition.parameters).map(({ type }) => type);
      return [
        name,
        {
          parameters,
          result: definition.result ?? 'none',
          ...needs,
          effects: definition.effects,
          tables: [...needs.tables],
          part: parts.reduce((bits, names, part) => (names.includes(name) ? 2 ** part : bits), 0),
          fastPath: fastPath && JSON.stringify(fastPath),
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
