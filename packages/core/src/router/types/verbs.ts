import type { RouteManager } from '../route-manager.js';
import type { After, ArgsOf, Begun, Expected, Finished, Flow, Start } from './flow.js';
import type { RouteMeta } from './route.js';
import type { Accepts, AnyStep, Callable, NamedMethod, Result, Scoped } from './steps.js';
import type { Listed } from './table.js';
import type { Untyped } from './utilities.js';

/** An object that is no function or array. Unless `RouteMeta` is closed, it may have any other field. */
type MetaArgument = (RouteMeta extends Record<string, unknown>
  ? Record<string, Untyped>
  : object) & {
  [Key in keyof RouteMeta as string extends Key ? never : Key]: RouteMeta[Key];
} & { [Symbol.hasInstance]?: never; [Symbol.iterator]?: never };

/** What is inferred for an argument. For a function nothing fits, which leaves this whole union. */
type Argument = NamedMethod | MetaArgument | undefined;

/**
 * Infers `never` from any argument at all, even a function that TypeScript has put off until the
 * steps before it are typed. Without it, such a function would look like an absent argument.
 */
type Present<Given> = `${Extract<Given & {}, string>}`;

/** A step, or the path. `Out` is inferred if it is a function, `Given` if it is anything else. */
type FirstSlot<Before extends Flow, Out, Given, Never extends never> =
  | Callable<ArgsOf<Before, Never>, Out>
  | (Given & Accepts<Given, ArgsOf<Before, Never>>)
  | Present<Given>
  | string;

type Slot<Before extends Flow, Out, Given, Next, Never extends never> = StepOrMeta<
  ArgsOf<Before, Never>,
  Out,
  Given,
  Expected<Before, Out, Given, Next, Never>
>;

/**
 * A step, or the meta. An `Issue` replaces the whole union, so that the compiler prints it alone.
 * The function stays outside the condition, where TypeScript infers a returned array as a tuple.
 */
type StepOrMeta<In extends unknown[], Out, Given, Issue> =
  | (((...args: In) => Out) & (unknown extends Issue ? unknown : never))
  | (unknown extends Issue
      ? Scoped<In, Out> | (Given & Accepts<Given, In>) | Present<Given> | MetaArgument
      : Issue);

/** The flow after several steps, whose `Out` and `Given` are listed in turn. */
type AfterAll<Before extends Flow, Steps> = Steps extends [...infer Earlier, infer Out, infer Given]
  ? After<AfterAll<Before, Earlier>, Out, Given>
  : Before;

/** The slot of the last of such steps, where the list ends with the next argument's `Given`. */
type Last<Before extends Flow, Steps, Never extends never> = Steps extends [
  ...infer Earlier,
  infer Out,
  infer Given,
  infer Next,
]
  ? Slot<AfterAll<Before, Earlier>, Out, Given, Next, Never>
  : never;

/**
 * `([name,] path, ...steps [, meta])`. It is one signature, not overloads, so that a mismatch is
 * reported at its step: after a name, the path takes the place of the first step. The router's type
 * is inferred as `Self`, so that every link of a chain shares this one signature.
 */
export type Verb<Method extends string, Args extends unknown[], Outer extends object> = <
  First extends string,
  R1 extends Result = Untyped,
  const S1 extends Argument | string = undefined,
  R2 extends Result = Untyped,
  const S2 extends Argument = undefined,
  R3 extends Result = Untyped,
  const S3 extends Argument = undefined,
  R4 extends Result = Untyped,
  const S4 extends Argument = undefined,
  R5 extends Result = Untyped,
  const S5 extends Argument = undefined,
  R6 extends Result = Untyped,
  const S6 extends Argument = undefined,
  R7 extends Result = Untyped,
  const S7 extends Argument = undefined,
  R8 extends Result = Untyped,
  const S8 extends Argument = undefined,
  R9 extends Result = Untyped,
  const S9 extends Argument = undefined,
  Self = RouteManager<Args, Outer>,
  State = never,
  Never extends never = never,
>(
  this: Self | { '~state': State },
  first: First,
  step1?: FirstSlot<Start<First, Args, Outer, State>, R1, S1, Never>,
  step2?: Slot<Begun<First, Args, Outer, State, R1, S1>, R2, S2, S3, Never>,
  step3?: Slot<After<Begun<First, Args, Outer, State, R1, S1>, R2, S2>, R3, S3, S4, Never>,
  step4?: Last<Begun<First, Args, Outer, State, R1, S1>, [R2, S2, R3, S3, R4, S4, S5], Never>,
  step5?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, S6],
    Never
  >,
  step6?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, S7],
    Never
  >,
  step7?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, S8],
    Never
  >,
  step8?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, R8, S8, S9],
    Never
  >,
  step9?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, R8, S8, R9, S9, never],
    Never
  >,
  ...more: (AnyStep | MetaArgument)[]
) => Self &
  Listed<
    Method,
    Finished<
      Begun<First, Args, Outer, State, R1, S1>,
      [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, R8, S8, R9, S9]
    >
  >;

/** A verb that is told its method, or several, first. */
export type On<Args extends unknown[], Outer extends object> = <
  First extends string,
  R1 extends Result = Untyped,
  const S1 extends Argument | string = undefined,
  R2 extends Result = Untyped,
  const S2 extends Argument = undefined,
  R3 extends Result = Untyped,
  const S3 extends Argument = undefined,
  R4 extends Result = Untyped,
  const S4 extends Argument = undefined,
  R5 extends Result = Untyped,
  const S5 extends Argument = undefined,
  R6 extends Result = Untyped,
  const S6 extends Argument = undefined,
  R7 extends Result = Untyped,
  const S7 extends Argument = undefined,
  R8 extends Result = Untyped,
  const S8 extends Argument = undefined,
  R9 extends Result = Untyped,
  const S9 extends Argument = undefined,
  Method extends string = string,
  Self = RouteManager<Args, Outer>,
  State = never,
  Never extends never = never,
>(
  this: Self | { '~state': State },
  method: Method | readonly Method[],
  first: First,
  step1?: FirstSlot<Start<First, Args, Outer, State>, R1, S1, Never>,
  step2?: Slot<Begun<First, Args, Outer, State, R1, S1>, R2, S2, S3, Never>,
  step3?: Slot<After<Begun<First, Args, Outer, State, R1, S1>, R2, S2>, R3, S3, S4, Never>,
  step4?: Last<Begun<First, Args, Outer, State, R1, S1>, [R2, S2, R3, S3, R4, S4, S5], Never>,
  step5?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, S6],
    Never
  >,
  step6?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, S7],
    Never
  >,
  step7?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, S8],
    Never
  >,
  step8?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, R8, S8, S9],
    Never
  >,
  step9?: Last<
    Begun<First, Args, Outer, State, R1, S1>,
    [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, R8, S8, R9, S9, never],
    Never
  >,
  ...more: (AnyStep | MetaArgument)[]
) => Self &
  Listed<
    Uppercase<Method>,
    Finished<
      Begun<First, Args, Outer, State, R1, S1>,
      [R2, S2, R3, S3, R4, S4, R5, S5, R6, S6, R7, S7, R8, S8, R9, S9]
    >
  >;
