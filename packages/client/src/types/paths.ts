// These types only shape the compiler's message for a path that is no route's pattern.
import type { Capture, IfCertain } from 'one-track/internal';

/** `unknown` if a URL could be a request to the route with this pattern, and else `never`. */
type Fits<Url, Pattern> = [Url, Pattern] extends [
  `${infer Segment}/${infer Rest}`,
  `${infer Wanted}/${infer RestWanted}`,
]
  ? Fits<Segment, Wanted> & Fits<Rest, RestWanted>
  : Url extends Filled<Pattern, Extract<Url | Pattern, `${string}/${string}`>>
    ? unknown
    : never;

/** Only a wildcard or an optional group can stand for a different number of segments. */
type Filled<Pattern, Longer> = Pattern extends `${infer Start}${'*' | '{'}${string}`
  ? `${Start}${string}`
  : [Longer] extends [never]
    ? Pattern extends `${string}:${string}`
      ? string
      : Pattern | `${Pattern & string}?${string}`
    : never;

type PatternsFor<Url, Paths> = Paths extends string ? Paths & Fits<Url, Paths> : never;

type IsUnlisted<Given, Paths> = unknown extends Given
  ? false
  : [Given] extends [Paths]
    ? false
    : true;

/** `unknown` for a listed path. For any other, what to write instead. */
export type WrongPath<Given, Paths, Never> =
  unknown extends IfCertain<IsUnlisted<Given, Paths>, never, Never>
    ? unknown
    : [PatternsFor<Given, Paths>] extends [never]
      ? Paths
      : `This is no route's pattern. Write '${PatternsFor<Given, Paths>}', with the values in params or query`;

/** Infers `Path` among the listed paths, and `Given` as it was written. */
export type PathArgument<Path, Given, Issue> = unknown extends Issue
  ? Path | Capture<Given>
  : Issue;

/** After a wrong path anything goes, or the message would be about the number of arguments. */
export type AfterPath<Input extends unknown[], Issue> = unknown extends Issue ? Input : unknown[];
