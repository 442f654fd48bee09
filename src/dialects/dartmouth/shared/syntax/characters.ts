const CONTROLS =
  'nul soh stx etx eot enq ack bel bs ht lf vt ff cr so si dle dc1 dc2 dc3 dc4 nak syn etb can em sub esc fs gs rs us sp';
const OTHERS = { nl: 10, qt: 34, quo: 34, apo: 39, und: 95, bkr: 95, lbr: 123, vln: 124, rbr: 125, til: 126, del: 127 };
const NAMES = new Map([...CONTROLS.split(' ').map((name, code) => [name, code] as const), ...Object.entries(OTHERS)]);

/** The code of the argument of `asc`: one character, or a name from Appendix A of the Multics manual. */
export function characterCode(name: string): number | undefined {
  if (/^[!-~]$/.test(name)) return name.charCodeAt(0);
  if (/^[ul]c[a-z]$/.test(name)) return name.charCodeAt(2) - (name[0] === 'u' ? 32 : 0);
  return NAMES.get(name);
}
