/** Preloaded into the command line: Binaryen is the only wasm that is instantiated asynchronously, and now cannot be. */
WebAssembly.instantiate = () => {
  throw new Error('Binaryen was loaded');
};
