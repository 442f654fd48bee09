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
  /** Whether only the variant with the screen has the routine. */
  readonly needsScreen?: boolean;
  /** A `FastPath`. It is a string of JSON, so that only the few compiles that need it parse it. */
  readonly fastPath?: string;
}

/** One variant of the library. Its module exports the routines under their names, and has no data. */
export interface VariantImage {
  /** In base64. */
  readonly module: string;
  /** By routine: the name of its function in the module, and the addresses of the tables that it needs. */
  readonly routines: Readonly<Record<string, { readonly name: string; readonly tables: readonly number[] }>>;
  /** Each function that has a body, in the module's order, with the indices in this list of those that it calls. */
  readonly functions: readonly (readonly [name: string, ...callees: number[]])[];
}

export interface LibraryImage {
  readonly withoutScreen: VariantImage;
  readonly withScreen: VariantImage;
  /** By address, in base64. */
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

/** Assembles `exported` and all that they call, once for each variant. */
export function assemble(exported: Exported, withScreen: ScreenVariant): LibraryImage {
  const base = assembleVariant(exported);
  const screen = assembleVariant(withScreen.exported, withScreen.screen);
  const routines = { ...base.routines };
  for (const [name, summary] of Object.entries(screen.routines)) {
    // A program is lowered before its variant is known, so one summary must serve for both.
    const { fallible, temporaries } = (routines[name] ??= { ...summary, needsScreen: true });
    if ((summary.fallible && !fallible) || (summary.temporaries && !temporaries))
      throw new Error(`${name} asks more of its callers in the variant with the screen`);
  }
  return {
    withoutScreen: base.image,
    withScreen: screen.image,
    tables: Object.fromEntries([...staticMemory.tables].map(([address, bytes]) => [address, toBase64(bytes)])),
    routines,
    end: staticMemory.top,
    features: FEATURES,
  };
}

function assembleVariant(
  exported: Exported,
  screen?: Screen,
): { image: VariantImage; routines: Record<string, RoutineSummary> } {
  const module = new binaryen.Module();
  try {
    module.setFeatures(FEATURES);
    module.setMemory(Math.ceil(staticMemory.top / PAGE_BYTES), MAX_MEMORY_BYTES / PAGE_BYTES, 'memory');
    const added = addRoutines(module, exported, screen);
    optimize(module);
    // Optimizing may have merged two routines that were alike.
    const functionOf = (routine: string): string => binaryen.getExportInfo(module.getExport(routine)).value;
    return {
      image: {
        module: toBase64(module.emitBinary()),
        routines: Object.fromEntries(added.map(({ name, tables }) => [name, { name: functionOf(name), tables }])),
        functions: callGraphOf(module),
      },
      routines: Object.fromEntries(added.map(({ name, summary }) => [name, summary])),
    };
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
    addRoutines(module, exported);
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

/** The library has only direct calls. Binaryen's API cannot walk a body, so they are found in its text. */
function callGraphOf(module: binaryen.Module): VariantImage['functions'] {
  const defined = Array.from({ length: module.getNumFunctions() }, (_, index) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(index)),
  ).filter(({ body }) => body);
  const indices = new Map(defined.map(({ name }, index) => [name, index]));
  return defined.map(({ name, body }) => {
    const callees = new Set(binaryen.emitText(body).match(/(?<=\(call \$)[^\s)]+/g));
    return [name, ...[...callees].flatMap((callee) => indices.get(callee) ?? [])];
  });
}

/** Adds the exported routines and, on demand, each routine that they call. Returns the summaries of the former. */
function addRoutines(
  module: binaryen.Module,
  exported: Exported,
  screen?: Screen,
): { name: string; tables: number[]; summary: RoutineSummary }[] {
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

  return [...names].map(([definition, name]) => {
    const { needs } = require(definition);
    module.addFunctionExport(name, name);
    const fastPath = record(definition, needs);
    const summary: RoutineSummary = {
      parameters: Object.values(definition.parameters).map(({ type }) => type),
      result: definition.result ?? 'none',
      fallible: needs.fallible,
      temporaries: needs.temporaries,
      effects: definition.effects,
      fastPath: fastPath && JSON.stringify(fastPath),
    };
    return { name, tables: [...needs.tables], summary };
  });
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
