import { testGenerator } from '../testing/differential.js';
import { randomKernels } from '../testing/random-kernels.js';

testGenerator('kernels', randomKernels);
