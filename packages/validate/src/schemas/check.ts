import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Eventual } from '../eventual.js';

/** A schema's verdict: the converted value, or issues. */
export type Verdict = StandardSchemaV1.Result<unknown>;

/** Runs a schema. */
export type Check = (value: unknown) => Eventual<Verdict>;
