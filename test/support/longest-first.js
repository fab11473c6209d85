import { BaseSequencer } from 'vitest/node';

/** Each of these runs for minutes, or waits for most of one, and would end the run alone if it started late. */
const LONGEST = [
  'test/packages/install.test.ts',
  'test/docs/examples.test.ts',
  'test/types/programs.test.ts',
  'test/postgres/faults.test.ts',
];

/** Starts the longest files first. In a fresh clone, Vitest knows no durations and goes by file size. */
export class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => LONGEST.some((name) => moduleId.endsWith(name));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}
