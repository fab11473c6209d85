import type { Flatten, Untyped } from './utilities.js';

type Characters<Text, Found = never> = Text extends `${infer First}${infer Rest}`
  ? Characters<Rest, Found | First>
  : Found;

type NameEnd = Characters<'/.-{}:*\\,;@~=&%#|^\'"<> '>;

/** Splits off a parameter's name: `[name, rest]`. */
type TakeName<Text, Name extends string = ''> = Text extends `${infer First}${infer Rest}`
  ? First extends NameEnd
    ? [Name, Text]
    : TakeName<Rest, `${Name}${First}`>
  : [Name, ''];

type ReadName<Text> = Text extends `"${infer Name}"${infer Rest}` ? [Name, Rest] : TakeName<Text>;

/** A union of `[name, value, optional]`. `Depth` has one item for each group that is open. */
type Keys<
  Path,
  Depth extends unknown[] = [],
  Found = never,
> = Path extends `${infer First}${infer Rest}`
  ? First extends ':' | '*'
    ? ReadName<Rest> extends [infer Name, infer After]
      ? Keys<
          After,
          Depth,
          Found | [Name, First extends ':' ? string : string[], Depth extends [] ? false : true]
        >
      : never
    : First extends '\\'
      ? Keys<Rest extends `${string}${infer After}` ? After : '', Depth, Found>
      : First extends '{'
        ? Keys<Rest, [...Depth, unknown], Found>
        : First extends '}'
          ? Keys<Rest, Depth extends [unknown, ...infer Open] ? Open : [], Found>
          : Keys<Rest, Depth, Found>
  : Found;

type Fields<Found extends [string, unknown, boolean]> = {
  [Key in Found as Key[2] extends false ? Key[0] : never]: Key[1];
} & { [Key in Found as Key[2] extends true ? Key[0] : never]?: Key[1] };

/** The params of a path literal, with those of `Outer` laid over them. */
export type ParamsOf<Path extends string, Outer extends object = object> = string extends Path
  ? Record<string, Untyped>
  : Flatten<Omit<Fields<Extract<Keys<Path>, [string, unknown, boolean]>>, keyof Outer> & Outer>;
