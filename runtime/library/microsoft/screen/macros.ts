/**
 * The parser that the macro languages of DRAW and PLAY share. A command may name a variable, as in `DRAW "U=N;"`, which
 * only compiled code can reach. So the routine that runs the commands returns 1 when it wants a value. Compiled code
 * then answers and calls it again, and it starts that command afresh.
 */
import { MAX_MACRO_COMMANDS, MAX_MACRO_DEPTH } from '../../../abi/limits.js';
import { INHERITED_NAME, MAX_GW_STRING } from '../../../abi/microsoft/layouts.js';
import { record } from '../../../abi/record.js';
import {
  code,
  f64,
  forRange,
  give,
  type I32,
  i32,
  i64,
  increment,
  load,
  loop,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  staticBytes,
  statics,
  store,
  unless,
  view,
  when,
} from '../../builder/index.js';
import { addressAt, charAt, length, literal, rest, sameText, textOf, valueAt } from '../../core/text/text.js';
import { demand } from '../errors.js';
import { join } from '../files/names.js';
import { gwFindInherited, inheritedAt, inheritedCount } from '../inherited.js';
import { upperCase } from '../numbers.js';

/** `text` is what is left of the present string, and `types` has the suffix that each letter gives a bare name. */
const macro = statics({ text: 'i64', types: 'i64', depth: 'i32', commands: 'i32' });
/** What is left of each string that has called another by X. */
const callers = staticBytes(8 * MAX_MACRO_DEPTH);

/** The values that the present command has been given, in the order that it asks for them. */
const ANSWER = record({ number: 'i32', text: 'i64' });
const answers = staticBytes(MAX_GW_STRING * ANSWER.size);
const answerAt = (index: I32) => view(ANSWER, index.mul(ANSWER.size).add(answers));
/**
 * The variable that is wanted. `name` has its suffix, and is empty unless a value is wanted. Its subscripts are the
 * last `rank` on their stack.
 */
const question = statics({ name: 'i64', rank: 'i32', answered: 'i32', used: 'i32', stacked: 'i32' });
const [spelling, subscripts] = [staticBytes(2 * (MAX_GW_STRING + 1)), staticBytes(4 * MAX_GW_STRING)];
const NAME_LENGTH = 40;

export const gwBeginMacro = routine({ text: i64, types: i64 }, none, (given) => {
  Object.assign(macro, given, { depth: 0, commands: 0 });
  question.answered = i32(0);
});

/**
 * Whether this is the variable or array that is wanted. `rank` is 0 for a variable, and otherwise that of an array
 * which exists.
 */
export const gwIsWanted = routine({ name: i64, rank: i32 }, i32, ({ name, rank }) => {
  unless(
    rank
      .not()
      .eq(question.rank.not())
      .and(sameText({ left: name, right: question.name })),
    () => give(0),
  );
  demand(rank.eq(question.rank), 'subscript');
  give(1);
});

export const gwWantedSubscript = routine({ axis: i32 }, i32, ({ axis }) => {
  give(load.i32(question.stacked.sub(question.rank).add(axis).shl(2), subscripts));
});

/** The entry of the wanted variable or array among those that CHAIN has left in the library, or 0. */
function wantedEntry(): I32 {
  const end = select(question.rank, literal(INHERITED_NAME.endOfArray), literal(INHERITED_NAME.end));
  return gwFindInherited({
    part: join({ left: join({ left: literal(INHERITED_NAME.start), right: question.name }), right: end }),
  });
}

/** The address of the wanted element of an entry, or of its one string. */
const wantedElement = routine({ entry: i32, base: i32 }, i32, ({ entry, base }) => {
  const { data, elementBytes, rank } = inheritedAt(entry);
  const element = mutable(i32(0));
  demand(rank.eq(question.rank), 'subscript');
  forRange(0, rank, (axis) => {
    const [subscript, count] = [gwWantedSubscript({ axis }), inheritedCount(entry, axis)];
    demand(subscript.ge(base).and(subscript.lt(count)), 'subscript');
    element.set(element.mul(count).add(subscript));
  });
  give(data.add(element.mul(elementBytes)));
});

/** The wanted value, if it is a number that CHAIN has left in the library, and otherwise 0. */
export const gwWantedInheritedNumber = routine({ base: i32 }, f64, ({ base }) => {
  const entry = wantedEntry();
  unless(entry, () => give(0));
  const { value, rank, elementBytes, stringBytes } = inheritedAt(entry);
  when(rank.not().or(stringBytes), () => give(value));
  const address = wantedElement({ entry, base });
  when(elementBytes.eq(2), () => give(load.u16(address).shl(16).shr(16).toF64()));
  when(elementBytes.eq(4), () => give(load.f32(address)));
  give(load.f64(address));
});

/** The wanted value, if it is a string that CHAIN has left in the library, and otherwise the empty string. */
export const gwWantedInheritedText = routine({ base: i32 }, i64, ({ base }) => {
  const entry = wantedEntry();
  when(entry, () => when(inheritedAt(entry).stringBytes, () => give(valueAt(wantedElement({ entry, base })))));
});

/** A variable that the program does not have is 0, or empty. */
export const gwAnswerMacro = routine({ number: f64, text: i64 }, none, ({ number, text }) => {
  Object.assign(answerAt(question.answered), { number: number.toI32(), text });
  question.answered = question.answered.add(1);
});

const END = -1;

const peekRaw = (): I32 => select(length(macro.text), upperCase(charAt(macro.text, 0)), END);
const advance = (): void => void (macro.text = rest(macro.text, 1));

/** The next character that is no blank, in capitals. */
export const peek = routine({}, i32, () => {
  loopWhile(() => peekRaw().is(' '), advance);
  give(peekRaw());
});

export const take = routine({}, i32, () => {
  const character = peek({});
  when(character.ne(END), advance);
  give(character);
});

export function accept(characters: string): I32 {
  const isThere = peek({}).is(characters);
  when(isThere, advance);
  return isThere;
}

const isDigit = (character: I32): I32 => character.between(code('0'), code('9'));
const isLetter = (character: I32): I32 => character.between(code('A'), code('Z'));
export const isAtDigit = (): I32 => isDigit(peek({}));

/** Beyond every limit that a command has. */
const TOO_LARGE = 1_000_000;

export const digits = routine({}, i32, () => {
  const value = mutable(i32(0));
  loopWhile(isAtDigit, () => value.set(value.mul(10).add(take({})).sub(code('0')).min(TOO_LARGE)));
  give(value);
});

/** Returns from a routine that has read part of a command, if the command has stopped to ask for a value. */
const returnIfAsking = (): void => when(length(question.name), () => give(1));

/** Consumes a name, and returns it with its suffix. The text lasts until the next call. */
const takeName = routine({}, i64, () => {
  const [name, count] = [textOf(spelling, 0), mutable(i32(0))];
  demand(isLetter(peek({})));
  loopWhile(
    () => isLetter(peekRaw()).or(isDigit(peekRaw())).or(peekRaw().is('.')),
    () => {
      store.u16(addressAt(name, count), take({}));
      increment(count, count.lt(NAME_LENGTH));
    },
  );
  const hasSuffix = peekRaw().is('%!#$');
  store.u16(addressAt(name, count), select(hasSuffix, peekRaw(), charAt(macro.types, charAt(name, 0).sub(code('A')))));
  when(hasSuffix, advance);
  give(textOf(spelling, count.add(1)));
});

/** Passes over a variable or an element, and returns the address of its `ANSWER`. */
const reference: (wanted: { isText: I32 | number }) => I32 = routine({ isText: i32 }, i32, ({ isText }) => {
  const [written, first] = [macro.text, question.stacked];
  const name = takeName({});
  demand(charAt(name, length(name).sub(1)).is('$').eq(isText), 'typeMismatch');
  when(accept('(['), () => {
    loop((leave) => {
      const subscript = mutable(i32(0));
      when(
        isAtDigit(),
        () => subscript.set(digits({})),
        () => subscript.set(view(ANSWER, reference({ isText: 0 })).number),
      );
      returnIfAsking();
      store.i32(question.stacked.shl(2), subscript, subscripts);
      question.stacked = question.stacked.add(1);
      unless(accept(','), leave);
    });
    demand(accept(')]'));
  });
  const index = question.used;
  when(index.eq(question.answered), () => {
    macro.text = written;
    Object.assign(question, { name: takeName({}), rank: question.stacked.sub(first) });
    give(1);
  });
  Object.assign(question, { used: index.add(1), stacked: first });
  give(answerAt(index).self);
});

function valueOfVariable(isText: number) {
  const answer = reference({ isText });
  when(length(question.name), give);
  demand(accept(';'));
  return view(ANSWER, answer);
}

/** As the `otherwise` of `number`, says that the argument must be there. */
export const REQUIRED = -1;

const signedNumber = routine({ otherwise: i32 }, i32, ({ otherwise }) => {
  const sign = select(peek({}).is('-'), i32(-1), 1);
  const isSigned = accept('+-');
  when(accept('='), () => give(valueOfVariable(0).number.max(-TOO_LARGE).mul(sign)));
  when(isAtDigit(), () => give(digits({}).mul(sign)));
  demand(isSigned.not().and(otherwise.ne(REQUIRED)));
  give(otherwise);
});

/** Reads an argument, which must lie from `low` to `high`. */
export function number(low: number, high: number, otherwise: I32 | number = REQUIRED): I32 {
  const value = signedNumber({ otherwise });
  returnIfAsking();
  demand(value.between(low, high));
  return value;
}

const callString = routine({}, none, () => {
  const { text } = valueOfVariable(1);
  demand(macro.depth.lt(MAX_MACRO_DEPTH), 'outOfMemory');
  store.i64(macro.depth.shl(3), macro.text, callers);
  Object.assign(macro, { text, depth: macro.depth.add(1) });
});

/**
 * Runs the commands, calling `perform` with the first character of each. The routine returns whether a value is wanted.
 */
export function runCommands(perform: (given: { letter: I32 }) => unknown): void {
  loop(() => {
    loopWhile(
      () => peek({}).eq(END),
      () => {
        unless(macro.depth, () => give(0));
        macro.depth = macro.depth.sub(1);
        macro.text = load.i64(macro.depth.shl(3), callers);
      },
    );
    const start = macro.text;
    Object.assign(question, { name: 0, used: 0, stacked: 0 });
    const letter = take({});
    when(
      letter.is('X'),
      () => callString({}),
      () => unless(letter.is(';'), () => perform({ letter })),
    );
    when(length(question.name), () => {
      macro.text = start;
      give(1);
    });
    question.answered = i32(0);
    macro.commands = macro.commands.add(1);
    demand(macro.commands.le(MAX_MACRO_COMMANDS), 'outOfMemory');
  });
}

/** Carries out the first of `commands` that has the letter among its characters, or else fails. */
export function dispatch(letter: I32, commands: Record<string, () => void>): void {
  for (const [letters, perform] of Object.entries(commands))
    when(letter.is(letters), () => {
      perform();
      give();
    });
  demand(i32(0));
}
