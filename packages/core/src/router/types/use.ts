import type { Reply } from '../../base/reply.js';
import type { AnyRouteManager } from '../route-manager.js';
import type { WithState } from './state.js';
import type { Callable, IsRefinement, NamedMethod, Passes } from './steps.js';
import type { Mounted } from './table.js';
import type { Capture, IsUntyped, Untyped } from './utilities.js';

/** What a `use` step may return. */
// biome-ignore lint/suspicious/noConfusingVoidType: most such steps return nothing
type UseResult = void | readonly unknown[] | Reply | Passes<unknown>;

/** A router, or a step for `use`. Such a step serves many routes, so its params are not known. */
export type Usable<Args extends unknown[]> =
  | Callable<[params: Record<string, Untyped>, ...Args], UseResult | PromiseLike<UseResult>>
  | NamedMethod
  | AnyRouteManager;

/** `State` and what the `Provide` steps among `Items` add to it. `never` stands for no state. */
export type StateAfter<State, Items> = Items extends [infer Item, ...infer Rest]
  ? StateAfter<Adding<State, Item>, Rest>
  : State;

type Adding<State, Item> =
  IsUntyped<Item> extends true
    ? State
    : [Item] extends [(...args: never) => Promise<IsRefinement & { state: infer Added }>]
      ? [Item] extends [(...args: never) => Promise<never>]
        ? State
        : [State] extends [never]
          ? Added
          : State & Added
      : State;

/** An argument of `use` that is inferred as `Item`, and reads the state of the `Earlier` ones. */
export type UseArgument<Args extends unknown[], State, Earlier, Item> =
  Usable<WithState<Args, NoInfer<StateAfter<State, Earlier>>>> | Capture<Item>;

/** The routes of the routers among `Items`, under `Path`. */
export type AllMounted<Path extends string, Items> = Items extends [infer Item, ...infer Rest]
  ? Mounted<Path, Item> & AllMounted<Path, Rest>
  : unknown;
