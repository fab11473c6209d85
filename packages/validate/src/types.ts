import type { StandardSchemaV1 } from '@standard-schema/spec';

/** A schema for each field of an object. */
export type Fields = Readonly<Record<string, StandardSchemaV1>>;

/** A `Schema` that has been found to be one. */
export type KnownSchema = StandardSchemaV1 | Fields;

/** Names no output type, from which `Joi.number()` would infer its own as `unknown`. */
interface AnyStandard {
  readonly '~standard': { readonly version: 1; readonly validate: unknown };
}

/** A Standard Schema for a whole value, or a map of field to Standard Schema. */
export type Schema = AnyStandard | Readonly<Record<string, AnyStandard>>;

/** A part of a call that can be checked. */
export type Part = 'params' | 'query' | 'headers' | 'body';

/** How `validate` treats what it finds. */
export interface ValidateConfig {
  /** The parts, and the statuses of answers, in which an undeclared key is a problem. */
  readonly denyUnknown?: readonly (Part | number)[] | undefined;
  /** The status of a refusal, in place of 400. */
  readonly httpErrorCode?: number | undefined;
  /** Goes on after a refusal, with the error in `ctx.state.routeValidationError`. */
  readonly nextOnError?: boolean | undefined;
  /** Parts of which one must pass. Those that fail are not handed on. */
  readonly alternate?: readonly Part[] | undefined;
}

/** What `validate` checks: parts of the call by name, and answers by status. */
export interface ValidateOptions {
  readonly params?: Schema | undefined;
  readonly query?: Schema | undefined;
  readonly headers?: Schema | undefined;
  readonly body?: Schema | undefined;
  readonly [status: number]: Schema | undefined;
  readonly config?: ValidateConfig | undefined;
}
