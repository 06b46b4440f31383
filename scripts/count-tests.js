// Prints `N passed, N failed` from vitest's JSON report and the names of the CI steps that failed.
import { readFileSync } from 'node:fs';

const [report, ...failedSteps] = process.argv.slice(2);
const { numPassedTests = 0, numFailedTests = 0 } = JSON.parse(readFileSync(report, 'utf8') || '{}');

// A step that fails without a failed test, as when a test file cannot load, counts as one failure.
const others = failedSteps.filter((name) => name !== 'tests' || numFailedTests === 0);
console.log(`${numPassedTests} passed, ${numFailedTests + others.length} failed`);
