import type { IsUntyped, Untyped, WithOptionals } from './utilities.js';

/** What `JSON.stringify` leaves out of an object. */
type Dropped = undefined | symbol | ((...args: never) => unknown);

type Item<Value> = Value extends Dropped ? null : Json<Value>;

type Fields<Value> = WithOptionals<{
  -readonly [Key in keyof Value as Key extends symbol
    ? never
    : IsUntyped<Value[Key]> extends true
      ? Key
      : [Value[Key]] extends [Dropped]
        ? never
        : Key]: Json<Value[Key]>;
}>;

/** A value as it arrives after `JSON.stringify` and `JSON.parse`: a Date is a string. */
export type Json<Value> = unknown extends Value
  ? Value
  : Value extends string | number | boolean | null
    ? Value
    : Value extends Dropped
      ? undefined
      : Value extends { toJSON(...args: Untyped): infer Serialized }
        ? Json<Serialized>
        : Value extends readonly (infer Element)[]
          ? number extends Value['length']
            ? Item<Element>[]
            : { -readonly [Index in keyof Value]: Item<Value[Index]> }
          : Value extends bigint
            ? never
            : Fields<Value>;

type Primitive = string | number | boolean | null | undefined;

/** An enum member is compared by its value. */
type Overlaps<Value, Declared> = [Value, Declared] extends [string, string] | [number, number]
  ? [`${Value & (string | number)}` & `${Declared & (string | number)}`] extends [never]
    ? false
    : true
  : [Value & Declared] extends [never]
    ? false
    : true;

/** An object literal has only the fields that its type shows. Any other object may have more. */
type MayHaveMore<Value> = string extends keyof Value
  ? true
  : Value extends Record<string, unknown>
    ? false
    : true;

type FailingKeys<Value, Declared, Depth extends unknown[]> = {
  [Key in keyof Declared]-?: Key extends keyof Value
    ? true extends CouldMatch<Value[Key], Declared[Key], Depth>
      ? never
      : Key
    : NonNullable<unknown> extends Pick<Declared, Key>
      ? never
      : true extends MayHaveMore<Value>
        ? never
        : Key;
}[keyof Declared];

type ObjectCouldMatch<Value, Declared, Depth extends unknown[]> = Value extends readonly unknown[]
  ? Declared extends readonly unknown[]
    ? CouldMatch<Value[number], Declared[number], Depth>
    : false
  : Declared extends Primitive | readonly unknown[]
    ? Declared extends Value
      ? true
      : false
    : [FailingKeys<Value, Declared, Depth>] extends [never]
      ? true
      : false;

type EachCouldMatch<Value, Declared, Depth extends unknown[]> = Declared extends unknown
  ? Value extends Primitive
    ? Declared extends Primitive
      ? Overlaps<Value, Declared>
      : false
    : Value extends { toJSON(...args: Untyped): infer Serialized }
      ? CouldMatch<Serialized, Json<Declared>, Depth>
      : ObjectCouldMatch<Value, Declared, Depth>
  : never;

/** Includes `true` if some value of this type, sent as JSON, is a `Declared`. It looks 6 levels deep. */
export type CouldMatch<Value, Declared, Depth extends unknown[] = []> = unknown extends Value
  ? true
  : [Value] extends [Declared]
    ? true
    : Depth['length'] extends 6
      ? true
      : EachCouldMatch<Value, Declared, [...Depth, unknown]>;

type FieldPath<
  Path extends string,
  Key,
> = `${Path}${Path extends '' ? '' : '.'}${Key & (string | number)}`;

/** For a value that could not match, the fields that are to blame. It is only for error messages. */
export type Mismatch<Value, Declared, Path extends string = ''> = [Value, Declared] extends [
  readonly (infer Item)[],
  readonly (infer Wanted)[] | null | undefined,
]
  ? Mismatch<Item, Wanted, `${Path}[]`>
  : [Extract<Value | NonNullable<Declared>, Primitive | readonly unknown[] | Date>] extends [never]
    ? FieldMismatch<
        Value,
        NonNullable<Declared>,
        Path,
        FailingKeys<Value, NonNullable<Declared>, []>
      >
    : { field: Path extends '' ? 'the whole body' : Path; is: Value; mustBe: Declared };

type FieldMismatch<Value, Declared, Path extends string, Key> = Key extends keyof Declared
  ? Key extends keyof Value
    ? Mismatch<Value[Key], Declared[Key], FieldPath<Path, Key>>
    : { field: FieldPath<Path, Key>; is: 'missing'; mustBe: Declared[Key] }
  : never;
