import { testCases } from '../testing/run-cases.js';

testCases('ecma55');
