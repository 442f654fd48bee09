import { testGenerator } from '../testing/differential.js';
import { randomGwProgram } from '../testing/random-gw-program.js';

testGenerator('gwbasic', randomGwProgram);
