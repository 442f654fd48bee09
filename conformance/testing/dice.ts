/** Seeded choices, by the mulberry32 generator. */
export class Dice {
  constructor(seed) {
    this.state = seed;
  }

  fraction() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  chance = (probability) => this.fraction() < probability;
  between = (low, high) => low + Math.floor(this.fraction() * (high - low + 1));
  pick = (items) => items[this.between(0, items.length - 1)];

  /** Calls one of the (weight, action) pairs. */
  weighted(choices) {
    let left = this.fraction() * choices.reduce((total, [weight]) => total + (weight || 0), 0);
    return choices.find(([weight]) => (left -= weight || 0) < 0)[1]();
  }
}
