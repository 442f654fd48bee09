/** Preloaded into the command line: reading a text that has the word BOOM fails, as a fault in basjit would. */
const { replaceAll } = String.prototype;
String.prototype.replaceAll = function (...args) {
  if (this.includes('BOOM')) throw new TypeError('boom');
  return replaceAll.apply(this, args);
};
