import type { ParamsOf } from './params.js';
import type { RouteMeta } from './route.js';
import type {
  Accepts,
  AnyStep,
  ArgsAfter,
  Callable,
  MethodOf,
  NamedMethod,
  Result,
  Untyped,
} from './steps.js';

/** A step that takes `In`. `Out` is inferred if it is a function, `Pair` if it is `[scope, name]`. */
type Link<In extends unknown[], Out, Pair> = Callable<In, Out> | (Pair & Accepts<Pair, In>);

/** Any object that is no function or array, with the fields that `RouteMeta` has been given. */
type MetaArgument = Record<string, Untyped> & {
  [Key in keyof RouteMeta as string extends Key ? never : Key]: RouteMeta[Key];
} & { [Symbol.hasInstance]?: never; [Symbol.iterator]?: never };

type Later<In extends unknown[], Out, Pair> = Link<In, Out, Pair> | MetaArgument;

/** Folds the `[Out, Pair]` of the steps so far into the arguments of the next. */
type Chain<
  In extends unknown[],
  Steps,
  Args extends unknown[],
  Outer extends object,
> = Steps extends [[infer Out, infer Pair], ...infer Rest]
  ? Chain<Following<In, Out, Pair, Args, Outer>, Rest, Args, Outer>
  : In;

type Following<In, Out, Pair, Args extends unknown[], Outer extends object> = [Pair] extends [never]
  ? ArgsAfter<In, Out>
  : [Pair] extends [string]
    ? [ParamsOf<Pair, Outer>, ...Args]
    : [Pair] extends [readonly [infer Scope, infer Name]]
      ? string extends Name
        ? ArgsAfter<In, Out>
        : ArgsAfter<In, ReturnType<MethodOf<Scope, Name>>>
      : ArgsAfter<In, Out>;

type Input<First extends string, Args extends unknown[], Outer extends object, Steps> = Extract<
  Chain<[ParamsOf<First, Outer>, ...Args], Steps, Args, Outer>,
  unknown[]
>;

/**
 * `([name,] path, ...steps [, meta])`. It is one signature, not overloads, so that a mismatch is
 * reported at its step: after a name, the path takes the place of the first step.
 */
export type Verb<Router, Args extends unknown[], Outer extends object> = <
  First extends string,
  R1 extends Result = Untyped,
  const S1 extends NamedMethod | string = never,
  R2 extends Result = Untyped,
  const S2 extends NamedMethod = never,
  R3 extends Result = Untyped,
  const S3 extends NamedMethod = never,
  R4 extends Result = Untyped,
  const S4 extends NamedMethod = never,
  R5 extends Result = Untyped,
  const S5 extends NamedMethod = never,
  R6 extends Result = Untyped,
  const S6 extends NamedMethod = never,
  R7 extends Result = Untyped,
  const S7 extends NamedMethod = never,
  R8 extends Result = Untyped,
  const S8 extends NamedMethod = never,
  R9 extends Result = Untyped,
  const S9 extends NamedMethod = never,
>(
  first: First,
  step1?: Link<Input<First, Args, Outer, []>, R1, S1>,
  step2?: Later<Input<First, Args, Outer, [[R1, S1]]>, R2, S2>,
  step3?: Later<Input<First, Args, Outer, [[R1, S1], [R2, S2]]>, R3, S3>,
  step4?: Later<Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3]]>, R4, S4>,
  step5?: Later<Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3], [R4, S4]]>, R5, S5>,
  step6?: Later<
    Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5]]>,
    R6,
    S6
  >,
  step7?: Later<
    Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5], [R6, S6]]>,
    R7,
    S7
  >,
  step8?: Later<
    Input<
      First,
      Args,
      Outer,
      [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5], [R6, S6], [R7, S7]]
    >,
    R8,
    S8
  >,
  step9?: Later<
    Input<
      First,
      Args,
      Outer,
      [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5], [R6, S6], [R7, S7], [R8, S8]]
    >,
    R9,
    S9
  >,
  ...more: (AnyStep | MetaArgument)[]
) => Router;

/** A verb that is told its method, or several, first. */
export type On<Router, Args extends unknown[], Outer extends object> = <
  First extends string,
  R1 extends Result = Untyped,
  const S1 extends NamedMethod | string = never,
  R2 extends Result = Untyped,
  const S2 extends NamedMethod = never,
  R3 extends Result = Untyped,
  const S3 extends NamedMethod = never,
  R4 extends Result = Untyped,
  const S4 extends NamedMethod = never,
  R5 extends Result = Untyped,
  const S5 extends NamedMethod = never,
  R6 extends Result = Untyped,
  const S6 extends NamedMethod = never,
  R7 extends Result = Untyped,
  const S7 extends NamedMethod = never,
  R8 extends Result = Untyped,
  const S8 extends NamedMethod = never,
  R9 extends Result = Untyped,
  const S9 extends NamedMethod = never,
>(
  method: string | readonly string[],
  first: First,
  step1?: Link<Input<First, Args, Outer, []>, R1, S1>,
  step2?: Later<Input<First, Args, Outer, [[R1, S1]]>, R2, S2>,
  step3?: Later<Input<First, Args, Outer, [[R1, S1], [R2, S2]]>, R3, S3>,
  step4?: Later<Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3]]>, R4, S4>,
  step5?: Later<Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3], [R4, S4]]>, R5, S5>,
  step6?: Later<
    Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5]]>,
    R6,
    S6
  >,
  step7?: Later<
    Input<First, Args, Outer, [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5], [R6, S6]]>,
    R7,
    S7
  >,
  step8?: Later<
    Input<
      First,
      Args,
      Outer,
      [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5], [R6, S6], [R7, S7]]
    >,
    R8,
    S8
  >,
  step9?: Later<
    Input<
      First,
      Args,
      Outer,
      [[R1, S1], [R2, S2], [R3, S3], [R4, S4], [R5, S5], [R6, S6], [R7, S7], [R8, S8]]
    >,
    R9,
    S9
  >,
  ...more: (AnyStep | MetaArgument)[]
) => Router;
