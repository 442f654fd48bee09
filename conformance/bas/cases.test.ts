import { testCases } from '../testing/run-cases.js';

testCases('bas');
