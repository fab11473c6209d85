// How jobs and dead letters are kept in pg-boss's rows. Stored jobs depend on all of this.
import { createHash } from 'node:crypto';
import type { Failure, LetterKey, StoredLetter } from 'one-track-jobs/internal';

/** A row's `data`. JSON is nested as a string, because jsonb rejects `\u0000` and reorders keys. */
export type JobData = { job: string };
type LetterData = JobData & LetterKey & { failure: string };

/** What a queue's parts are called. `schema` and `sequence` are quoted for SQL. */
export type Names = Record<'schema' | 'jobs' | 'dead' | 'sequence', string>;

/** The names for a queue, whose own name and schema have been checked. */
export const namesOf = (name: string, schema: string): Names => ({
  schema: `"${schema}"`,
  jobs: `one-track/${name}`,
  dead: `one-track/${name}/dead`,
  sequence: `"${schema}"."dead_letters_${name}"`,
});

/** The UUID of a job's row, whose primary key is what finds a duplicate. */
export const jobId = (id: string): string =>
  createHash('sha256').update(id).digest('hex').slice(0, 32);

/** The UUID of a dead letter's row, so that the primary key lists letters in order. */
export const letterId = (sequence: number): string => String(sequence).padStart(32, '0');

/** Due jobs get the highest priority, so that a fetch does not step over the delayed ones in the index. */
export const priorityAfter = (delay: number): number =>
  Math.max(2 ** 31 - 1 - Math.floor((Date.now() + delay) / 1000), -(2 ** 31));

/** A job's bytes. A row that something else wrote has none, and so becomes a dead letter. */
export const readJob = (data: JobData | null): Uint8Array =>
  Buffer.from(typeof data?.job === 'string' ? data.job : '');

/** The `data` of a job's row. */
export const writeJob = (bytes: Uint8Array): JobData => ({ job: new TextDecoder().decode(bytes) });

/** The `data` of a dead letter's row. Its `failure` is ASCII, which fits any database's encoding. */
export function writeLetter(key: LetterKey, bytes: Uint8Array, failure: Failure): LetterData {
  const hex = (unit: string): string => unit.charCodeAt(0).toString(16).padStart(4, '0');
  const ascii = JSON.stringify(failure).replace(/[^ -~]/g, (unit) => `\\u${hex(unit)}`);
  return { ...key, ...writeJob(bytes), failure: ascii };
}

/** Reads the `data` of a dead letter's row. */
export function readLetter({ sequence, failedAt, failure, job }: LetterData): StoredLetter {
  const { status, reason, attempts } = JSON.parse(failure) as Failure;
  return { sequence, failedAt, status, reason, attempts, data: Buffer.from(job) };
}
