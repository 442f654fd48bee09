import { testGenerator } from '../testing/differential.js';
import { randomProgram } from '../testing/random-program.js';

testGenerator('dartmouth', randomProgram);
