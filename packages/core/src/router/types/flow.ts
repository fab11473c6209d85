import type { Reply } from '../../base/reply.js';
import type { ParamsOf } from './params.js';
import type { Mismatches, NeverMatches } from './responses.js';
import type { WithState } from './state.js';
import type { ArgsAfter, IsRefinement, Passes, ResultOf, Unchanged } from './steps.js';
import type { IfCertain, IsUntyped } from './utilities.js';

/**
 * What is known about a route after some of its steps. The types that implement this are interfaces,
 * because TypeScript works out a member of an interface only when it is read, and only once.
 */
export interface Flow {
  path: string;
  /** The arguments of the next step. */
  args: unknown[];
  /** The response, if no step follows. */
  result: unknown;
  /** The Replies with which earlier steps may have ended the request. */
  replies: unknown;
  request: unknown;
  responses: unknown;
  /** The `responses` that apply to the last step's result as it is, with no Around in between. */
  checked: unknown;
}

/** A route before its first step. */
export interface Start<Path extends string, Args extends unknown[], Outer extends object, State> {
  path: Path;
  args: [ParamsOf<Path, Outer>, ...WithState<Args, State>];
  result: undefined;
  replies: never;
  request: unknown;
  responses: unknown;
  checked: unknown;
}

type Is<Value, Kind> =
  IsUntyped<Value> extends true
    ? false
    : [Value] extends [never]
      ? false
      : [Value] extends [Kind]
        ? true
        : false;

type Declared<Value, Key> =
  Is<Value, IsRefinement> extends true ? Value[Key & keyof Value] : unknown;

/** Whether an argument of a verb is no step: it is absent, or it is the meta. */
type IsNoStep<Given> = [Given] extends [never]
  ? false
  : [Extract<Given, readonly unknown[]>] extends [never]
    ? true
    : false;

/** Whether TypeScript has put an argument off, or knows nothing about it. It may be an Around. */
type IsUnseen<Given> = [Given] extends [never] ? true : IsUntyped<Given>;

/** A route after one more step. `Out` is inferred for a function, `Given` for anything else. */
export interface After<Before extends Flow, Out, Given> {
  /** What the step's result resolves to. */
  value: Awaited<ResultOf<Out, Given>>;
  keepsResult: Is<this['value'], Unchanged | IsRefinement>;
  path: Before['path'];
  args: ArgsAfter<Before['args'], this['value']>;
  result: this['keepsResult'] extends true ? Before['result'] : this['value'];
  replies:
    | Before['replies']
    | (IsUntyped<Before['result']> extends true ? never : Extract<Before['result'], Reply>);
  request: Before['request'] & Declared<this['value'], 'request'>;
  responses: Before['responses'] & Declared<this['value'], 'responses'>;
  checked: this['keepsResult'] extends true
    ? Before['checked'] & Declared<this['value'], 'responses'>
    : true extends Is<this['value'], Passes<unknown>> | IsUnseen<Given>
      ? unknown
      : Before['checked'];
}

/** A route after its second argument, which is its first step or, if it has a name, its path. */
export type Begun<
  First extends string,
  Args extends unknown[],
  Outer extends object,
  State,
  Out,
  Given,
> = [Given] extends [never]
  ? After<Start<First, Args, Outer, State>, Out, Given>
  : [Given] extends [string]
    ? Start<Given, Args, Outer, State>
    : After<Start<First, Args, Outer, State>, Out, Given>;

/** The flow after the last step, where `Steps` lists the `Out` and `Given` of the later arguments. */
export type Finished<Before extends Flow, Steps> = Steps extends [
  infer Out,
  infer Given,
  ...infer Rest,
]
  ? IsNoStep<Given> extends true
    ? Before
    : Finished<After<Before, Out, Given>, Rest>
  : Before;

/** The arguments of the next step. `Never` keeps TypeScript from expanding this where it is declared. */
export type ArgsOf<Before extends Flow, Never extends never> = { args: Before['args'] } extends
  | { args: infer Args extends unknown[] }
  | Never
  ? Args
  : never;

type IsWrongResult<Before extends Flow, Out, Given, Next> =
  IsNoStep<Next> extends true
    ? NeverMatches<Awaited<ResultOf<Out, Given>>, Before['checked']>
    : false;

/** What is wrong with a step that is the last and could never match the 2xx schema; else `unknown`. */
export type Expected<Before extends Flow, Out, Given, Next, Never> =
  IfCertain<IsWrongResult<Before, Out, Given, Next>, Before, Never> extends infer Wrong extends Flow
    ? MustMatchResponseSchema<Mismatches<Awaited<ResultOf<Out, Given>>, Wrong['checked']>>
    : unknown;

interface MustMatchResponseSchema<Issue> {
  '~issue': Issue;
}
