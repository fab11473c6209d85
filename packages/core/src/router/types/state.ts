import type { Reply } from '../../base/reply.js';
import type { CallArgs, Context, Served } from './route.js';
import type { Refinement } from './steps.js';
import type { Flatten, IfCertain, IsUntyped, Overlay, Untyped } from './utilities.js';

/** The named fields of the earlier state, and `Added`. Reading any other field is then an error. */
type NextState<Earlier, Added> =
  IsUntyped<Added> extends true
    ? Untyped
    : Flatten<
        {
          [Key in keyof Earlier as string extends Key
            ? never
            : Key extends keyof Added | number | symbol
              ? never
              : Key]: Earlier[Key];
        } & Added
      >;

type ContextWith<Ctx, Added> = Overlay<Ctx, { state: NextState<Ctx['state' & keyof Ctx], Added> }>;

/** A context as an adapter passes it, with the members that one built by hand may lack. */
export type ServedContext<Ctx> = {
  [Key in keyof (Ctx & Served)]: Key extends keyof Served & keyof Ctx
    ? IsUntyped<Ctx[Key]> extends true
      ? Served[Key]
      : Key extends 'transport' | 'rawBody'
        ? Ctx[Key]
        : NonNullable<Ctx[Key]>
    : (Ctx & Served)[Key];
};

/** A copy cannot stand in for Koa's context, or for a class with private members. */
type IsUnserved<Ctx> = string extends keyof Ctx
  ? false
  : [undefined, ServedContext<Ctx>] extends [Ctx['onEnd' & keyof Ctx], Ctx]
    ? true
    : false;

type WithServed<Args extends unknown[], Never> =
  unknown extends IfCertain<IsUnserved<Args[2]>, never, Never>
    ? Args
    : { [Index in keyof Args]: Index extends '2' ? ServedContext<Args[Index]> : Args[Index] };

/** The arguments that a step gets after `params`, with `Added` in `ctx.state`. `never` adds nothing. */
export type WithState<Args extends unknown[], Added> = [Added] extends [never]
  ? WithServed<Args, Added>
  : [
      headers: Args[0],
      body: Args[1],
      ctx: ContextWith<WithServed<Args, Exclude<Added, unknown>>[2], Added>,
      ...rest: Args extends [unknown, unknown, unknown, ...infer Rest] ? Rest : Untyped[],
    ];

/** The result type of a `Provide` step. */
export interface Provided<State> extends Refinement {
  readonly state: State;
  readonly after: this['before'] extends [infer Params, ...infer Args]
    ? [params: Params, ...WithState<Args, State>]
    : [params: Untyped, ...WithState<Untyped[], State>];
}

/** A guard that takes `In`, and adds `State` to `ctx.state` for the steps after it. */
export type ProvideStep<State, In extends unknown[] = Untyped[]> = (
  ...args: In
) => Promise<Provided<State>>;

declare const PROVIDES: unique symbol;

/** The result of the steps after a `Provide.around`. Returning it tells the types what was provided. */
export interface Providing<State> {
  readonly [PROVIDES]: State;
}

/** Runs the steps after a `Provide.around`, with `state` merged into `ctx.state`. */
export type ProvideNext = <State extends object = object>(
  state?: State,
) => Promise<Providing<State>>;

/** The part of a provider's result that goes into the state. The rest ends the request. */
export type StateOf<Value> = Value extends Reply | Response
  ? never
  : 'stack' | 'message' extends keyof Value
    ? Value extends Error
      ? never
      : Value
    : Value;

type Or<Type, Default> = IsUntyped<Type> extends true ? Default : Type;

/** What a provider gets. Outside a typed route it is what every adapter passes. */
export type ProviderArgs<Params, Headers, Body, Ctx> = [
  params: Or<Params, Record<string, Untyped>>,
  headers: Or<Headers, CallArgs[0]> & { authorization?: string | undefined },
  body: Or<Body, unknown>,
  ctx: Or<Ctx, ServedContext<Context>>,
];

/** A router whose `use` steps provide `State` to the routes that are chained on. */
export type WithProvided<State> = [State] extends [never] ? unknown : { '~state': State };
