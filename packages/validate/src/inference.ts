// `one-track-validate/internal` exports these types, because the type of a router that is built from
// a generic schema is written in their terms, and `declaration: true` must name them.
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { RouteError } from 'one-track';
import type { IsUntyped, Overlay, Refinement, Untyped, WithOptionals } from 'one-track/internal';
import type { Part, Schema, ValidateOptions } from './types.js';

/** What a schema, or a map of them, gives for a valid value. */
export type Output<Given> = Given extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Given>
  : WithOptionals<{ -readonly [Key in keyof Given]: Output<Given[Key]> }>;

type LowerCased<Shape> = { [Key in keyof Shape as Lowercase<Key & string>]: Shape[Key] };

type Passed<Name, Raw, Checked> = Name extends 'params'
  ? Overlay<Raw, Checked>
  : Name extends 'headers'
    ? Overlay<Raw, IsUntyped<Checked> extends true ? Untyped : LowerCased<Checked>>
    : Checked;

type Setting<Options, Name extends string> = Options extends { config: infer Config }
  ? Name extends keyof Config
    ? Config[Name]
    : never
  : never;

type Alternates<Options> = NonNullable<Setting<Options, 'alternate'>>[keyof unknown[] & number];

/** The type of a part after validation, given that the config may let an invalid one through. */
type Allowed<Options, Name, Raw, Value> =
  | (Name extends Alternates<Options>
      ? Name extends 'body'
        ? Value | undefined
        : Partial<Value>
      : Value)
  | (true extends Setting<Options, 'nextOnError'> ? Raw : never);

/** The type of a part of the request as the next step gets it. */
export type After<Options, Name extends Part, Raw> =
  Options extends Record<Name, Schema>
    ? Allowed<Options, Name, Raw, Passed<Name, Raw, Output<Options[Name]>>>
    : Raw;

type WithQuery<Options, Ctx> = Options extends { query: Schema }
  ? Overlay<Ctx, { query: After<Options, 'query', Ctx['query' & keyof Ctx]> }>
  : Ctx;

/** After a `Provide` the state has only known fields, so the one that `nextOnError` sets is added. */
type ContextAfter<Options, Ctx> =
  true extends Setting<Options, 'nextOnError'>
    ? string extends keyof Ctx['state' & keyof Ctx]
      ? WithQuery<Options, Ctx>
      : WithQuery<Options, Ctx> & { state: { routeValidationError?: RouteError } }
    : WithQuery<Options, Ctx>;

/** The arguments of the step that follows `validate(options)`, where it was given `In`. */
export type Validated<Options, In> = [Extract<keyof Options, Part>] extends [never]
  ? In
  : In extends unknown[]
    ? [
        params: After<Options, 'params', In[0]>,
        headers: After<Options, 'headers', In[1]>,
        body: After<Options, 'body', In[2]>,
        ctx: ContextAfter<Options, In[3]>,
        ...rest: In extends [unknown, unknown, unknown, unknown, ...infer Rest] ? Rest : Untyped[],
      ]
    : never;

/** A coercing schema accepts `unknown`, so its output is the better guide to what to send. */
export type Sendable<Accepted, Converted> = unknown extends Accepted
  ? Converted
  : Accepted extends Converted
    ? Accepted
    : Accepted extends Record<string, unknown> | unknown[]
      ? { [Key in keyof Accepted]: Sendable<Accepted[Key], FieldOf<Converted, Key>> }
      : Accepted;

/** The type of a key in each member of a union that has it. */
export type FieldOf<Shape, Key> = Shape extends unknown
  ? Key extends keyof Shape
    ? Shape[Key]
    : never
  : never;

/** What a client may send for a schema, or for a map of them. */
export type Input<Given> = Given extends StandardSchemaV1
  ?
      | Sendable<StandardSchemaV1.InferInput<Given>, StandardSchemaV1.InferOutput<Given>>
      // With a default, a coercing Zod schema shows in neither type that it may be left out.
      | (Given extends { _zod: { optin: 'optional' | 'defaulted' } } ? undefined : never)
  : '~standard' extends keyof Given
    ? unknown
    : WithOptionals<{ -readonly [Key in keyof Given]: Input<Given[Key]> }>;

/** The statuses that the options name. A value of the type `ValidateOptions` names none. */
type Statuses<Options> = number extends keyof Options ? never : keyof Options & number;

/** The result type of a `validate` step, from which the route and its client take their types. */
export interface Validation<Options> extends Refinement {
  readonly after: Validated<Options, this['before']>;
  readonly request: {
    [Name in keyof Options & Part]:
      | Input<Options[Name]>
      | (Name extends Alternates<Options> ? undefined : never);
  };
  readonly responses: { [Status in Statuses<Options>]: Input<Options[Status]> };
}

/** The step that `validate(options)` returns. It keeps the types of any route that it is put in. */
export type ValidateStep<Options, In extends unknown[] = Untyped[]> = (
  ...args: In
) => Promise<Validation<Options>>;

/** No value fits a misspelt option, and the compiler's message then shows this sentence. */
export type NoUnknownOption<Options> = {
  [Name in Exclude<
    keyof Options,
    keyof ValidateOptions | `${number}`
  >]: NotAnOption<`${Name & string} is not one of params, query, headers, body, config or a status`>;
};

interface NotAnOption<Sentence> {
  '~error': Sentence;
}
