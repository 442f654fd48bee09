/**
 * Makes a wasm module of a program, and links it with the library.
 *
 * A standalone module starts as a copy of the library's own. The program's functions and data are added to it, and
 * Binaryen then removes whatever they do not use. A side module, for a session or a file that is compiled while the
 * program runs, starts empty, and imports the routines, the memory and the table of a runtime instance.
 */
import binaryen from '#binaryen';
import { HOST_MODULE, SHARE_TASKS } from '../../runtime/abi/host-calls.js';
import type { Segment } from '../../runtime/abi/layouts.js';
import { MAX_MEMORY_BYTES, PAGE_BYTES } from '../../runtime/abi/limits.js';
import { LIBRARY_MODULE } from '../../runtime/abi/module-format.js';
import { fromBase64 } from '../../runtime/abi/text.js';
import type { VariantImage } from '../../runtime/library/builder/assemble.js';
import { image } from '../../runtime/library/image.js';
import { FAULT_ROUTINES } from '../ir/faults.js';
import { instructionsOf } from '../ir/graph.js';
import type { Func, Program } from '../ir/ir.js';
import { isHostCall, needsScreen, type Routine, signatureOf } from '../ir/routines.js';
import { withBranchHints } from './branch-hints.js';
import { emitFunction } from './function.js';
import { nameOf, openModule } from './open-module.js';
import { wasmType } from './operators.js';
import { pruneLibrary } from './prune-library.js';

export interface EmitOptions {
  /** `standalone` links in the library routines that are used. `sideModule` imports them, with a memory and a table. */
  readonly linkage: 'standalone' | 'sideModule';
  readonly optimize: boolean;
  /** Whether the module keeps the names of its functions, for people and tools to read. */
  readonly names?: boolean;
  /** Whether the host provides the import `SHARE_TASKS`, which gives work to its thread pool. */
  readonly sharesTasks?: boolean;
}

const TABLE = 'functions';
const MEMORY = '0';
/** Binaryen's other passes repeat the work of the IR's and of the engine's, and cost more time than they save. */
const CLEANUP_PASSES = ['optimize-instructions'];

export function emitModule(program: Program, options: EmitOptions): Uint8Array {
  const isSideModule = options.linkage === 'sideModule';
  const library = program.exportedRoutines.some(needsScreen) ? image.withScreen : image.withoutScreen;
  const linked = isSideModule ? undefined : routinesOf(program);
  const module = openModule(linked && pruneLibrary(library, linked));
  try {
    const used = new Set<Routine>(program.exportedRoutines);
    const names = new Map<Func, string>(program.functions.map((func, index) => [func, nameOf(func, index)]));
    let needsTable = program.table.size > 0;
    const routineName = (routine: Routine): string => {
      used.add(routine);
      if (!linked || isHostCall(routine)) return routine;
      if (!linked.has(routine)) throw new Error(`${routine} has been pruned from the library`);
      return library.routines[routine].name;
    };
    const functionName = (func: Func): string => names.get(func) as string;
    const tableName = (): string => {
      needsTable = true;
      return TABLE;
    };
    if (isSideModule) module.setMemory(1, MAX_MEMORY_BYTES / PAGE_BYTES);
    const { unwinds, survivesMathFaults, locations } = program;
    const context = { module, unwinds, survivesMathFaults, locations, routineName, functionName, tableName };
    for (const func of program.functions) emitFunction(context, func);

    for (const [name, func] of program.exports) module.addFunctionExport(functionName(func), name);
    for (const routine of program.exportedRoutines) module.addFunctionExport(routineName(routine), routine);
    for (const routine of used) if (isSideModule || isHostCall(routine)) importRoutine(module, routine);
    if (needsTable) addTable(module, program, isSideModule, functionName);
    addMemory(module, [...program.memory.segments, ...(isSideModule ? [] : tablesFor(used, library))], isSideModule);

    if (!options.sharesTasks && !isSideModule) withoutTasks(module);
    if (options.optimize && !isSideModule)
      for (const [func, name] of names) if (!func.isUnoptimized) module.runPassesOnFunction(name, CLEANUP_PASSES);
    if (!isSideModule) module.runPasses(['remove-unused-module-elements']);
    binaryen.setDebugInfo(options.names ?? false);
    return withBranchHints(module.emitBinary(), module.getNumFunctions());
  } finally {
    module.dispose();
  }
}

/** The library routines that the program's code may call. */
function routinesOf({ functions, exportedRoutines }: Program): Set<Routine> {
  const routines = new Set<Routine>([...exportedRoutines, ...FAULT_ROUTINES]);
  for (const func of functions)
    for (const { routine } of instructionsOf(func)) if (routine && !isHostCall(routine)) routines.add(routine);
  return routines;
}

/** Replaces the import `SHARE_TASKS` by a stub. With no threads, the library never calls it. */
function withoutTasks(module: binaryen.Module): void {
  // The imports come first.
  for (let index = 0, info; (info = binaryen.getFunctionInfo(module.getFunctionByIndex(index))).base; index++) {
    if (info.base !== SHARE_TASKS) continue;
    module.removeFunction(info.name);
    return void module.addFunction(info.name, info.params, binaryen.none, [], module.unreachable());
  }
}

function importRoutine(module: binaryen.Module, routine: Routine): void {
  const { parameters, result } = signatureOf(routine);
  const from = isHostCall(routine) ? HOST_MODULE : LIBRARY_MODULE;
  module.addFunctionImport(routine, from, routine, binaryen.createType(parameters.map(wasmType)), wasmType(result));
}

function addTable(
  module: binaryen.Module,
  { table }: Program,
  isSideModule: boolean,
  functionName: (func: Func) => string,
): void {
  if (isSideModule) module.addTableImport(TABLE, LIBRARY_MODULE, 'table');
  else module.addTable(TABLE, table.size, table.size);
  for (const [slot, func] of table)
    module.addActiveElementSegment(TABLE, `slot${slot}`, [functionName(func)], module.i32.const(slot));
}

/** The constant tables that the routines read. */
function tablesFor(routines: Set<Routine>, library: VariantImage): Segment[] {
  const tablesOf = (routine: Routine): readonly number[] =>
    isHostCall(routine) ? [] : library.routines[routine].tables;
  const addresses = new Set([...routines].flatMap(tablesOf));
  return [...addresses].map((address) => ({ address, bytes: fromBase64(image.tables[address]) }));
}

function addMemory(module: binaryen.Module, segments: Segment[], isSideModule: boolean): void {
  const joined = joinSegments(segments);
  const end = joined.reduce((highest, { address, bytes }) => Math.max(highest, address + bytes.length), image.end);
  const data = joined.map(({ address, bytes }, index) => ({
    name: `data${index}`,
    offset: module.i32.const(address),
    data: bytes,
  }));
  module.setMemory(
    isSideModule ? 1 : Math.ceil(end / PAGE_BYTES),
    MAX_MEMORY_BYTES / PAGE_BYTES,
    isSideModule ? null : 'memory',
    data,
  );
  if (isSideModule) module.addMemoryImport(MEMORY, LIBRARY_MODULE, 'memory');
}

/**
 * Engines limit the number of data segments, so neighbours are joined. A gap below this is padding, and safe to write.
 */
const MAX_GAP = 8;

function joinSegments(segments: Segment[]): Segment[] {
  const runs: Segment[][] = [];
  const endOf = (run: Segment[]): number => run[run.length - 1].address + run[run.length - 1].bytes.length;
  for (const segment of segments.filter(({ bytes }) => bytes.length > 0).sort((a, b) => a.address - b.address)) {
    const run = runs.at(-1);
    if (run && segment.address - endOf(run) < MAX_GAP) run.push(segment);
    else runs.push([segment]);
  }
  return runs.map((run) => {
    const { address } = run[0];
    const bytes = new Uint8Array(endOf(run) - address);
    for (const segment of run) bytes.set(segment.bytes, segment.address - address);
    return { address, bytes };
  });
}
