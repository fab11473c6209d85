import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Part, Schema, ValidateOptions } from './types.js';

/** What nobody has annotated. It is `any` so that code in plain JavaScript style compiles. */
// biome-ignore lint/suspicious/noExplicitAny: an untyped router's arguments stay untyped
export type Untyped = any;

type IsUntyped<Type> = 0 extends 1 & Type ? true : false;

type Flatten<Shape> = { [Key in keyof Shape]: Shape[Key] } & {};

/** Unlike `Omit`, this keeps the named keys of a type that has an index signature. */
type Without<Shape, Keys> = { [Key in keyof Shape as Key extends Keys ? never : Key]: Shape[Key] };

type WithOptionals<Shape> = Flatten<
  { [Key in keyof Shape as undefined extends Shape[Key] ? never : Key]: Shape[Key] } & {
    [Key in keyof Shape as undefined extends Shape[Key] ? Key : never]?: Shape[Key];
  }
>;

type Output<Given> = Given extends StandardSchemaV1
  ? StandardSchemaV1.InferOutput<Given>
  : WithOptionals<{ -readonly [Key in keyof Given]: Output<Given[Key]> }>;

type LowerCased<Shape> = { [Key in keyof Shape as Lowercase<Key & string>]: Shape[Key] };

/** `Checked`, and whatever else `Raw` has. */
type Over<Raw, Checked> =
  IsUntyped<Checked> extends true
    ? Untyped
    : IsUntyped<Raw> extends true
      ? Checked & Record<string, Untyped>
      : string extends keyof Raw
        ? Checked & Without<Raw, keyof Checked>
        : Flatten<Checked & Without<Raw, keyof Checked>>;

type Passed<Name, Raw, Checked> = Name extends 'params'
  ? Over<Raw, Checked>
  : Name extends 'headers'
    ? Over<Raw, IsUntyped<Checked> extends true ? Untyped : LowerCased<Checked>>
    : Checked;

type Setting<Options, Name extends string> = Options extends { config: infer Config }
  ? Name extends keyof Config
    ? Config[Name]
    : never
  : never;

/** What is handed on for a part, given that the config may let a failed one by. */
type Handed<Options, Name, Raw, Value> =
  | (Name extends NonNullable<Setting<Options, 'alternate'>>[keyof unknown[] & number]
      ? Name extends 'body'
        ? Value | undefined
        : Partial<Value>
      : Value)
  | (true extends Setting<Options, 'nextOnError'> ? Raw : never);

type After<Options, Name extends Part, Raw> =
  Options extends Record<Name, Schema>
    ? Handed<Options, Name, Raw, Passed<Name, Raw, Output<Options[Name]>>>
    : Raw;

type ContextAfter<Options, Ctx> = Options extends { query: Schema }
  ? Over<Ctx, { query: After<Options, 'query', Ctx['query' & keyof Ctx]> }>
  : Ctx;

/** The arguments of the step that follows `validate(options)`, where it was given `In`. */
export type Validated<Options extends ValidateOptions, In extends unknown[]> = [
  Extract<keyof Options, Part>,
] extends [never]
  ? In
  : [
      params: After<Options, 'params', In[0]>,
      headers: After<Options, 'headers', In[1]>,
      body: After<Options, 'body', In[2]>,
      ctx: ContextAfter<Options, In[3]>,
      ...rest: In extends [unknown, unknown, unknown, unknown, ...infer Rest] ? Rest : Untyped[],
    ];
