import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Eventual } from '../eventual.js';

/** What a schema returns: the converted value, or issues. */
export type SchemaResult = StandardSchemaV1.Result<unknown>;

/** Runs a schema. */
export type Check = (value: unknown) => Eventual<SchemaResult>;
