/**
 * Deep recursion. A program may nest calls up to `MAX_CALL_DEPTH`, but an engine's stack may end sooner, with a trap
 * that a user must never see. So a recursive function tests its depth on entry, and past a safe limit goes on with its
 * frames on the heap:
 *
 *     f(x, depth):                  f(x, depth):
 *       …                             if depth is unsafe: f.steps(new frame(x, depth)); return its result
 *       y = f(x', depth')     →       … as before
 *       …
 *
 * For that, each function of a recursive group is also compiled as a state machine, its *step function*, whose values
 * live in its frame. Where the original would call a member of the group, the step function records where to resume,
 * and returns the callee's new frame. A trampoline (`driverOf`) runs steps until the first frame has returned, so the
 * native stack grows no further. This is slower, but shallow calls pay only for the test.
 *
 * Only a call may run out of room, which ends its caller. A callee that ended before its first instruction would not
 * have set its outputs or cleared its strings. So the first frame is static, and where a function hands over to another
 * part of itself, as when a guard fails, that part takes over its frame.
 *
 * The pass runs last, on SSA form, because it estimates the size of a native frame from the function's locals.
 */
import { SHARED, SHARED_ADDRESS } from '../../runtime/abi/layouts.js';
import { CALL_WEIGHT } from '../../runtime/abi/limits.js';
import { recursiveGroups, tableTargets } from '../analysis/call-graph.js';
import { mayUnwind } from '../analysis/unwinding.js';
import { Builder, rewriteBlock } from '../ir/builder.js';
import { cloneBlocks, splitAtCall, splitBlock } from '../ir/clone.js';
import { reversePostorder } from '../ir/graph.js';
import { type Block, type DeoptState, edgeTo, Func, type Program, type Value, type Variable } from '../ir/ir.js';
import { isVector } from '../ir/types.js';
import { Locals } from '../analysis/locals.js';
import { NO_LOCATION } from '../ir/location.js';
import { applyReplacements } from '../ir/operands.js';
import { isolateBlocks, paramsToVariables, valuesToVariables } from '../ir/reg2mem.js';
import { Schedule } from '../analysis/schedule.js';
import { promoteVariables } from '../ir/ssa.js';
import { isUnwinding } from './exception-edges.js';
import { makeReducible } from './irreducible-loops.js';

/** How much of an engine's stack a program may count on, and what a native frame takes of it, in bytes. */
interface Stack {
  readonly bytes: number;
  readonly perFrame: number;
  readonly perLocal: number;
}

/** wasmtime has 512 KiB. Cranelift gives a double 16 bytes; with spare slots, up to 28 a local were measured. */
const ANY_STACK: Stack = { bytes: 400 * 1024, perFrame: 96, perLocal: 32 };
/** Node has 984 KiB, and some of that is the host's. A host that has as much says so in `SHARED.hasNodeStack`. */
const NODE_STACK: Stack = { bytes: 640 * 1024, perFrame: 56, perLocal: 8 };
/**
 * The most native frames that one BASIC `call` makes: the search for its name, the entry function, and the body, which
 * speculation may have made into a wrapper, a worker and a deoptimization target for each.
 */
const FRAMES_PER_CALL = 6;

/** The layout of a heap frame. `member` is the function's index in its group. The slots start with its arguments. */
const Frame = { caller: 0, member: 4, resumePoint: 8, slots: 16 } as const;

export function supportDeepCalls(program: Program): void {
  const groups = recursiveGroups(program);
  const localCounts = groups.map((members) =>
    members
      .map(localCount)
      .sort((a, b) => b - a)
      .slice(0, FRAMES_PER_CALL),
  );
  // One recursion may start at the end of another, so the largest frames set the depth for all.
  const [anywhere, onNode] = [ANY_STACK, NODE_STACK].map(({ bytes, perFrame, perLocal }) => {
    const perCall = localCounts.map((counts) => counts.reduce((sum, count) => sum + perFrame + perLocal * count, 0));
    return Math.floor(bytes / perCall.reduce((a, b) => Math.max(a, b), 0));
  });
  for (const members of groups) new HeapRecursion(program, members).install({ anywhere, onNode });
}

/** How many calls may be nested on the native stack of any engine, and on that of Node. */
interface SafeDepths {
  readonly anywhere: number;
  readonly onNode: number;
}

/** A group's static frame, and the address of a flag. The frame is still taken if a host calls back into the group. */
interface FirstFrame {
  readonly address: number;
  readonly isTaken: number;
}

/** The number of locals that a function will have. A vector counts as two. */
function localCount(func: Func): number {
  return new Locals(func, new Schedule(func)).types.reduce((count, type) => count + (isVector(type) ? 2 : 1), 0);
}

/**
 * Builds the step functions of one recursive group. A step function takes a frame, and runs until its original would
 * invoke a member of the group, when it returns the callee's frame, or would return, when it returns 0.
 */
class HeapRecursion {
  /** The address at which a step function leaves its original's result. */
  private readonly result: number;
  /** The address of a table of each member's frame size. A size is known only once its step function has been made. */
  private readonly frameSizes: number;
  private readonly sizes: Int32Array;
  /** The members whose frames another may take over, and so must be large enough for any. */
  private readonly handingOver = new Set<Func>();

  constructor(
    private readonly program: Program,
    private readonly members: Func[],
  ) {
    this.result = program.memory.reserve(8);
    this.sizes = new Int32Array(members.length);
    this.frameSizes = program.memory.constant(new Uint8Array(this.sizes.buffer));
  }

  install(depths: SafeDepths): void {
    const steps = this.members.map((member) => this.stepOf(member));
    const driver = driverOf(steps);
    const largest = this.sizes.reduce((a, b) => Math.max(a, b));
    for (const member of this.handingOver) this.sizes[this.members.indexOf(member)] = largest;
    const first = { address: this.program.memory.reserve(largest), isTaken: this.program.memory.reserve(4) };
    for (const member of this.members) this.addDepthTest(member, driver, first, depths);
    for (const func of [...steps, driver]) {
      isolateBlocks(func);
      makeReducible(func, false);
      promoteVariables(func);
      this.program.functions.push(func);
    }
  }

  private frameSize(builder: Builder, member: Func): Value {
    return builder.load('i32', this.frameSizes + 4 * this.members.indexOf(member));
  }

  /** Sets a frame up to run `member` from its start. */
  private fillFrame(builder: Builder, frame: Value, member: Func, args: Value[]): void {
    builder.store(frame, builder.i32(this.members.indexOf(member)), { offset: Frame.member });
    builder.store(frame, builder.i32(0), { offset: Frame.resumePoint });
    args.forEach((arg, at) => builder.store(frame, arg, { offset: Frame.slots + 8 * at }));
  }

  /** Makes a function call the driver when it is too deep. Lowering passes the depth as the last i32 parameter. */
  private addDepthTest(func: Func, driver: Func, first: FirstFrame, { anywhere, onNode }: SafeDepths): void {
    const { entry } = func;
    const depth = entry.params.findLast(({ type }) => type === 'i32') as Value;
    const shallow = splitBlock(func, entry, 0);
    const builder = new Builder(func);
    builder.jumpIf(builder.op('le', depth, anywhere * CALL_WEIGHT), shallow);
    builder.block.isFallback = true;
    const isOnNode = builder.load('i32', SHARED_ADDRESS + SHARED.offsets.hasNodeStack);
    builder.jumpIf(builder.op('le', depth, builder.op('mul', isOnNode, onNode * CALL_WEIGHT)), shallow);
    const wasTaken = builder.load('i32', first.isTaken);
    const frame = builder.slowPath(wasTaken, first.address, 'allocateZeroed', this.frameSize(builder, func));
    builder.store(frame, builder.i32(0), { offset: Frame.caller });
    this.fillFrame(builder, frame, func, entry.params);
    builder.store(first.isTaken, builder.i32(1));
    builder.invokePart(driver, [frame]);
    builder.store(first.isTaken, wasTaken);
    builder.call('free', builder.select(wasTaken, frame, builder.i32(0)));
    builder.return(func.result === 'none' ? undefined : builder.load(func.result, this.result));
  }

  private stepOf(member: Func): Func {
    const step = new Func(`${member.name}.step`, 'i32');
    const frame = step.addParam(step.entry, 'i32');
    const blocks = [...cloneBlocks(step, reversePostorder(member)).values()];
    const parameters = paramsToVariables(step, blocks).get(blocks[0]) as Variable[];

    const resumePoints = [blocks[0]];
    for (const block of blocks) {
      blocks.push(...expandGuard(step, block));
      blocks.push(...this.devirtualize(step, block));
      const at = block.instructions.findIndex(({ callee }) => callee && this.members.includes(callee));
      const builder = new Builder(step, block);
      if (at >= 0 && handsOver(block, at)) {
        this.handingOver.add(member);
        this.handOver(builder, frame);
      } else if (at >= 0) {
        const rest = splitBlock(step, block, at + 1);
        blocks.push(rest);
        resumePoints.push(this.suspend(builder, frame, resumePoints.length, rest));
      } else if (block.end.kind === 'return') {
        if (block.end.value) builder.store(this.result, block.end.value);
        builder.return(builder.i32(0));
      }
    }
    const builder = new Builder(step);
    builder.jumpAmong(builder.load('i32', frame, { offset: Frame.resumePoint }), resumePoints);
    applyReplacements(reversePostorder(step));
    this.sizes[this.members.indexOf(member)] = keepValuesInFrame(step, frame, parameters);
    return step;
  }

  /**
   * Finds the block's first indirect call that may reach a member, and adds a direct call for each such member, since
   * only direct calls can be suspended. Returns the new blocks.
   */
  private devirtualize(step: Func, block: Block): Block[] {
    const targetsOf = (value: Value): [number, Func][] =>
      tableTargets(this.program, value).filter(([, func]) => this.members.includes(func));
    const call = block.instructions.find((value) => targetsOf(value).length > 0);
    if (!call) return [];
    const { isCaught } = call;
    const result: Variable = { name: 'result', type: call.type };
    const rest = splitAtCall(step, call, result);
    const builder = new Builder(step, block);
    builder.location = call.location;
    const directCalls = targetsOf(call).map(([index, callee]) => {
      const direct = new Builder(step, builder.newBlock());
      const made = direct.block;
      builder.jumpIf(builder.op('eq', call.args[0], index), made);
      direct.set(result, Object.assign(direct.invoke(callee, call.args.slice(1)), { isCaught }));
      direct.jump(rest);
      return made;
    });
    builder.set(result, builder.append('invoke', call.type, call.args, { isCaught }));
    builder.jump(rest);
    return [...directCalls, rest];
  }

  /** Replaces the `invoke` that ends the builder's block by code that gives the callee this frame. */
  private handOver(builder: Builder, frame: Value): void {
    const { callee, args } = builder.block.instructions.pop() as Value;
    // An argument may be in the frame, so all are set aside before any is overwritten.
    const aside = this.program.memory.reserve(8 * args.length);
    args.forEach((arg, at) => builder.store(aside + 8 * at, arg));
    const copies = args.map(({ type }, at) => builder.load(type, aside + 8 * at));
    this.fillFrame(builder, frame, callee as Func, copies);
    builder.return(frame);
  }

  /** Replaces the `invoke` that ends the builder's block by a return to the driver. Returns the block to resume at. */
  private suspend(builder: Builder, frame: Value, resumePoint: number, rest: Block): Block {
    const call = builder.block.instructions.pop() as Value;
    builder.location = call.location;
    builder.store(frame, builder.i32(resumePoint), { offset: Frame.resumePoint });
    // A guard may fail between a fault and its landing block, and the library allocates nothing while unwinding.
    const wasUnwinding = this.program.unwinds && isUnwinding(builder);
    if (wasUnwinding) builder.store(wasUnwinding.number, builder.i32(0));
    const callee = builder.call('allocateZeroed', this.frameSize(builder, call.callee as Func));
    builder.store(callee, frame, { offset: Frame.caller });
    this.fillFrame(builder, callee, call.callee as Func, call.args);
    if (wasUnwinding) builder.store(wasUnwinding.number, wasUnwinding);
    builder.return(callee);

    const resumed = builder.block;
    if (mayUnwind(call, this.program)) builder.when(isUnwinding(builder), () => builder.return(builder.i32(0)));
    if (call.type !== 'none') call.replacement = builder.load(call.type, this.result);
    builder.jump(rest);
    return resumed;
  }
}

/** Whether the instruction at `at` calls a part of the function (`Builder.invokePart`), whose result is returned. */
function handsOver({ instructions, end }: Block, at: number): boolean {
  const call = instructions[at];
  const isLast = at === instructions.length - 1 && end.kind === 'return' && (end.value ?? call) === call;
  return isLast && !!call.isCaught && call.location === NO_LOCATION;
}

/**
 * Writes out the block's first guard as a branch to a call of its target, since only a call can be suspended. Returns
 * the new blocks.
 */
function expandGuard(step: Func, block: Block): Block[] {
  const at = block.instructions.findIndex(({ deopt }) => deopt);
  if (at < 0) return [];
  const rest = splitBlock(step, block, at + 1);
  const { args, deopt } = block.instructions.pop() as Value;
  const { target, point, address, types } = deopt as DeoptState;
  const builder = new Builder(step, block);
  builder.jumpIf(args[0], rest);
  const failed = builder.block;
  types.forEach((type, index) => builder.store(address + 8 * index, builder.convert(args[1 + index], type)));
  const result = builder.invokePart(target, [builder.i32(point)]);
  builder.return(target.result === 'none' ? undefined : result);
  return [failed, rest];
}

/** Builds the trampoline, which runs step functions from a first frame until that has returned. It frees the others. */
function driverOf(steps: Func[]): Func {
  const driver = new Func(`${steps[0].name}s`, 'none');
  const builder = new Builder(driver);
  const current: Variable = { name: 'frame', type: 'i32' };
  const [head, returned] = [builder.newBlock(), builder.newBlock()];
  builder.set(current, driver.addParam(driver.entry, 'i32'));
  builder.enter(head);
  const frame = builder.get(current);
  const cases = steps.map(() => builder.newBlock());
  builder.jumpAmong(builder.load('i32', frame, { offset: Frame.member }), cases);
  steps.forEach((step, index) => {
    builder.block = cases[index];
    const callee = Object.assign(builder.invoke(step, [frame]), { isCaught: true });
    builder.set(current, callee);
    builder.finish({ kind: 'branch', value: callee, edges: [edgeTo(head), edgeTo(returned)] });
  });
  builder.block = returned;
  const caller = builder.load('i32', frame, { offset: Frame.caller });
  builder.when(builder.op('not', caller), () => builder.return());
  builder.set(current, caller);
  builder.call('free', frame);
  builder.jump(head);
  return driver;
}

/** Spills to the frame every value that crosses blocks, so that any block can be resumed. Returns the frame's size. */
function keepValuesInFrame(step: Func, frame: Value, parameters: Variable[]): number {
  valuesToVariables(step, (from, to) => from !== to && from !== step.entry);
  const offsets = new Map(parameters.map((variable, at) => [variable, Frame.slots + 8 * at]));
  let size = Frame.slots + 8 * parameters.length;
  const blocks = reversePostorder(step);
  for (const block of blocks) {
    rewriteBlock(step, block, (value, builder, keep) => {
      const { variable } = value;
      if (!variable) return keep();
      const offset = offsets.get(variable) ?? size;
      if (offset === size) size += isVector(variable.type) ? 16 : 8;
      offsets.set(variable, offset);
      if (value.op === 'get') value.replacement = builder.load(variable.type, frame, { offset });
      else builder.store(frame, value.args[0], { offset });
    });
  }
  applyReplacements(blocks);
  return size;
}
