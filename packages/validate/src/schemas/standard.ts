import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Eventual } from '../eventual.js';

/** What a schema returns: the converted value, or issues. */
export type SchemaResult = StandardSchemaV1.Result<unknown>;

/** Runs a schema. For a large value it stops at the first issue, if its library can. */
export type Check = (value: unknown, isLarge: boolean) => Eventual<SchemaResult>;
