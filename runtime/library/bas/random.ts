/** The two generators of `rnd()`. */
import { f64, give, i64, none, routine, statics, wide } from '../builder/index.js';

const generator = statics({ state: 'i64' });

export const rewindRandom = routine({}, none, () => {
  generator.state = i64(0);
});

/** Steele, Lea and Flood's SplitMix64, in [0, 1). */
export const modernRandom = routine({}, f64, () => {
  generator.state = generator.state.add(wide(0x9e3779b97f4a7c15n));
  const once = generator.state.xor(generator.state.shrUnsigned(30)).mul(wide(0xbf58476d1ce4e5b9n));
  const twice = once.xor(once.shrUnsigned(27)).mul(wide(0x94d049bb133111ebn));
  give(
    twice
      .xor(twice.shrUnsigned(31))
      .shrUnsigned(11)
      .toF64()
      .mul(2 ** -53),
  );
});

/** The original's 15-bit linear congruential generator. */
export const shortRandom = routine({}, f64, () => {
  generator.state = generator.state.mul(13077).add(6925).and(32767);
  give(generator.state.toF64().div(32768));
});
