/**
 * Multics's `file` statement. A name is either a path or, after a colon, an I/O switch: a named stream, with a
 * description of what to attach it to, as in `:log vfile_ out.txt`.
 */
import { MAX_FILE_NUMBER } from '../../../abi/limits.js';
import {
  f64,
  forRange,
  give,
  type I32,
  i32,
  type I64,
  i64,
  load,
  mutable,
  none,
  routine,
  select,
  store,
  unless,
  when,
} from '../../builder/index.js';
import { endIfOutputIsLost } from '../../core/ending.js';
import { fail, finite } from '../../core/faults.js';
import { failFile, flushOpenFiles } from '../../core/io/buffering.js';
import { channelAt, Kind } from '../../core/io/channel.js';
import { fileSlot, forEachOpenFile, releaseFile } from '../../core/io/closing.js';
import { errors, terminal } from '../../core/io/streams.js';
import { subject } from '../../core/messages.js';
import { trimEnd } from '../../core/tables/fields.js';
import { skipBlanks } from '../../core/text/lookalikes.js';
import { copyString, position } from '../../core/text/strings.js';
import { charAt, contents, isText, length, literal, rest, sameText, slice, startsWith } from '../../core/text/text.js';
import { openNamed } from './opening.js';

/** Returns a file number a new channel, and releases the one that it had. */
export const openFile = routine({ frame: i32, number: f64, name: i64 }, none, ({ frame, number, name }) => {
  const index = finite(number).toI32();
  unless(index.between(1, MAX_FILE_NUMBER), () => fail('fileNumber'));
  const slot = fileSlot(frame, index);
  const previous = load.i32(slot);
  store.i32(slot, 0);
  releaseFile({ channel: previous });
  endIfOutputIsLost();
  // The file may be open under another number too, and must be seen as it now is.
  flushOpenFiles({});

  const trimmed = trimEnd({ text: name });
  unless(length(trimmed), () => fail('fileName'));
  when(
    charAt(trimmed, 0).is(':'),
    () => attachSwitch({ slot, name: trimmed, description: rest(trimmed, 1) }),
    () => openNamed({ slot, name: trimmed, path: trimmed }),
  );
});

/** The first word of `text`, and what follows it. */
function takeWord(text: I64): { word: I64; after: I64 } {
  const end = mutable(length(text));
  forRange(0, length(text), (at, leave) => {
    when(charAt(text, at).is(' \t'), () => {
      end.set(at);
      leave();
    });
  });
  return { word: slice(text, 0, end), after: rest(text, skipBlanks({ text, from: end })) };
}

/** `description` is a switch's name, followed by how to attach the switch if it is not attached yet. */
const attachSwitch = routine({ slot: i32, name: i64, description: i64 }, none, ({ slot, name, description }) => {
  const connect = (channel: I32): void => {
    channelAt(channel).users = channelAt(channel).users.add(1);
    store.i32(slot, channel);
    give();
  };
  const invalid = (): void => {
    subject.file = name;
    fail('fileName');
  };
  const { word: switchName, after: attachment } = takeWord(description);
  unless(length(switchName), invalid);
  when(isText(switchName, 'user_input').or(isText(switchName, 'user_output')).or(isText(switchName, 'user_i/o')), () =>
    connect(terminal.self),
  );
  when(isText(switchName, 'error_output'), () => connect(errors.self));
  forEachOpenFile((file) =>
    when(sameText({ left: contents(file.switchName), right: switchName }), () => connect(file.self)),
  );

  const { word: module, after: operands } = takeWord(attachment);
  when(startsWith(module, literal('tty')), () => connect(terminal.self));
  when(startsWith(module, literal('syn')), () => {
    attachSwitch({ slot, name, description: takeWord(operands).word });
    give();
  });
  const isTape = startsWith(module, literal('record_stream'));
  unless(isTape.or(startsWith(module, literal('vfile'))), invalid);
  const path = mutable(takeWord(operands).word);
  when(isTape, () => {
    // record_stream_ -target ntape_ REEL[,9track] -raw [-write]
    const reel = takeWord(takeWord(takeWord(operands).after).after).word;
    const comma = position({ text: reel, part: literal(','), from: 1 });
    path.set(slice(reel, 0, select(comma, comma.sub(1), length(reel))));
  });
  unless(length(path), invalid);
  openNamed({ slot, name, path });
  const file = channelAt(load.i32(slot));
  file.switchName = copyString({ block: 0, text: switchName });
  when(file.kind.ge(Kind.numbers), () => failFile(file, 'fileType'));
  when(
    isTape.and(position({ text: operands, part: literal('-write'), from: 1 }).not()),
    () => (file.readOnly = literal('the tape was attached without -write')),
  );
});
