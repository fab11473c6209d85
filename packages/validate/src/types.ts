import type { StandardSchemaV1 } from '@standard-schema/spec';

/** A schema for each field of an object. */
export type Fields = Readonly<Record<string, StandardSchemaV1>>;

/** A `Schema` whose shape has been confirmed at run time. */
export type KnownSchema = StandardSchemaV1 | Fields;

/** Names no output type, from which `Joi.number()` would infer its own as `unknown`. */
interface AnyStandard {
  readonly '~standard': { readonly version: 1; readonly validate: unknown };
}

/** A Standard Schema for a whole value, or a map of field to Standard Schema. */
export type Schema = AnyStandard | Readonly<Record<string, AnyStandard>>;

/** A part of a request that can be validated. */
export type Part = 'params' | 'query' | 'headers' | 'body';

/** How `validate` treats an invalid request or response. */
export interface ValidateConfig {
  /** The request parts and response statuses in which an undeclared key is an issue. */
  readonly denyUnknown?: readonly (Part | number)[] | undefined;
  /** The status of the response to an invalid request. The default is 400. */
  readonly httpErrorCode?: number | undefined;
  /** Runs the next step for an invalid request too, with the error in `ctx.state.routeValidationError`. */
  readonly nextOnError?: boolean | undefined;
  /** The most values in a part whose library cannot stop at the first issue. The default is 50,000. */
  readonly maxValues?: number | undefined;
  /** Parts of which only one must be valid. The invalid ones are not passed on. */
  readonly alternate?: readonly Part[] | undefined;
}

/** The schemas for `validate`: request parts by name, and responses by status. */
export interface ValidateOptions {
  readonly params?: Schema | undefined;
  readonly query?: Schema | undefined;
  readonly headers?: Schema | undefined;
  readonly body?: Schema | undefined;
  readonly [status: number]: Schema | undefined;
  readonly config?: ValidateConfig | undefined;
}
