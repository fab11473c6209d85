/** What nobody has annotated. It is `any` so that code in plain JavaScript style compiles. */
// biome-ignore lint/suspicious/noExplicitAny: the one boundary between typed and untyped steps
export type Untyped = any;

/** Whether a type is `any`. */
export type IsUntyped<Type> = 0 extends 1 & Type ? true : false;

/** An intersection as one object type, which is easier to read in an editor. */
export type Flatten<Shape> = { [Key in keyof Shape]: Shape[Key] } & {};

/** Unlike `Omit`, this keeps the named keys of a type that has an index signature. */
export type Without<Shape, Keys> = {
  [Key in keyof Shape as Key extends Keys ? never : Key]: Shape[Key];
};

/** `Top`, and whatever else `Base` has. */
export type Overlay<Base, Top> =
  IsUntyped<Top> extends true
    ? Untyped
    : IsUntyped<Base> extends true
      ? Top & Record<string, Untyped>
      : string extends keyof Base
        ? Top & Without<Base, keyof Top>
        : Flatten<Top & Without<Base, keyof Top>>;

/** Makes the fields that may be `undefined` optional. */
export type WithOptionals<Shape> = Flatten<
  { [Key in keyof Shape as undefined extends Shape[Key] ? never : Key]: Shape[Key] } & {
    [Key in keyof Shape as undefined extends Shape[Key] ? Key : never]?: Shape[Key];
  }
>;

/**
 * In a parameter's union type, infers the argument's whole type as `Given` and accepts nothing.
 * The other members of the union then decide alone what the argument may be.
 */
export type Capture<Given> = Given extends unknown ? never : Given;

/**
 * `Then` if `Condition` is `true`, and `unknown` if it is `false` or depends on a caller's type
 * parameter. A plain conditional type would stay unresolved in a generic helper, and accept nothing.
 *
 * It works because TypeScript takes an unresolved `… ? any : never` for `never`. `Never` must be a
 * type parameter that defaults to `never`, or the test would be resolved where it is declared.
 */
export type IfCertain<Condition, Then, Never> = {
  is: Condition extends true ? Untyped : never;
} extends { is: never } | Never
  ? unknown
  : Then;

/** `NoInfer` for a list of arguments, which `NoInfer` itself would keep from being spread. */
export type Settled<Args> = [Args] extends [infer Same extends unknown[]] ? Same : never;
