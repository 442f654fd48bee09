/** RND and RANDOMIZE, with the original's linear congruential generator, whose state has 24 bits. */
import { Rank } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Value, Variable } from '../../../../../ir/ir.js';
import { between } from '../../../../../lowering/arithmetic.js';
import { float, type Num, whole } from './numbers.js';
import type { Scope } from './scope.js';

const MASK = 2 ** 24 - 1;
const STATES = between(0, MASK, true);

const seedOf = (scope: Scope): Variable => scope.unit.variables.state('RND', { bounds: STATES, initial: 5_228_370 });

function stepFrom(scope: Scope, seed: Value): void {
  const { builder } = scope;
  builder.set(seedOf(scope), builder.op('and', builder.op('add', builder.op('mul', seed, 214_013), 2_531_011), MASK));
}

/** RND. An argument of zero repeats the last number, and a negative one starts a sequence of its own. */
export function lowerRandom(scope: Scope, argument: Num | undefined): Num {
  const { builder, numbers } = scope;
  const seed = seedOf(scope);
  const given = argument ? numbers.toDouble(float(numbers.noticed(numbers.toFloat(argument, 'f32')))) : builder.f64(1);
  if (given.op === 'const' && given.number > 0) stepFrom(scope, builder.get(seed));
  else {
    builder.when(builder.op('lt', given, 0), () => builder.set(seed, scope.call('gwSeedOf', given)));
    builder.when(builder.op('ne', given, 0), () => stepFrom(scope, builder.get(seed)));
  }
  return float(builder.op('mul', numbers.toSingle(whole(builder.get(seed), STATES)), 2 ** -24));
}

export function lowerRandomize(scope: Scope, argument: Num | undefined): void {
  const { builder, numbers } = scope;
  const asked = (): [Value, number] => {
    scope.call('gwAsk', scope.text('Random number seed (-32768 to 32767)? '), 0, scope.text('%'));
    return [numbers.toDouble(numbers.toInteger(float(scope.call('gwReplyNumber')))), Rank.integer];
  };
  const word = scope.call('gwSeedWord', ...(argument ? numbers.withRank(argument) : asked()));
  stepFrom(scope, builder.op('or', builder.op('shl', word, 8), builder.op('and', builder.get(seedOf(scope)), 255)));
}
