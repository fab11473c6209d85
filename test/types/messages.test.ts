import { expect, test } from 'vitest';
import { COMPILERS, projectWith, STRICT } from './compilers.js';

const PREAMBLE =
  `import RouteManager, { type CallArgs, defineApp, Provide, Reply, Send } from 'one-track';
import createClient from 'one-track-client';
import validate from 'one-track-validate';
import { z } from 'zod';
declare function rename(id: number, name: string): { id: number };
declare function greet(user: { id: number }): string;
const signedIn = Provide(() => ({ user: { id: 1 } }));
const input = validate({ params: { id: z.coerce.number() }, body: { name: z.string() } });
const Order = z.object({ id: z.number(), items: z.array(z.object({ n: z.number() })) });
const router = new RouteManager<CallArgs>();
const api = createClient(router.PUT('/users/:id', input, () => 1).GET('/:a/:b/c', () => 1).GET('/:a/:b', () => 1));`.split(
    '\n',
  );

// Each line has one mistake. Its only error starts at the ^, and has this text in its first two lines.
const MISTAKES = [
  [
    "router.PUT('/:id', input, Send(({ id }, _, { name }) => [name, id], ^rename));",
    "Types of parameters 'id' and 'args_0' are incompatible",
  ],
  [
    "router.PUT('/:id', input, Send(^rename, () => [1, 'a']));",
    "Types of parameters 'id' and 'params' are incompatible",
  ],
  [
    "router.PUT('/:id', input, Send(({ id }) => [id], ^rename));",
    'too few arguments. Expected 2 or more, but got 1',
  ],
  [
    "router.PUT('/:id', input, Send(({ id }, _, body) => [id, body.^nmae], rename));",
    "Property 'nmae' does not exist on type '{ name: string; }'",
  ],
  ["router.GET('/', Send(() => [], ^[{ rename }, 'renmae']));", 'NoSuchMethod<"renmae">'],
  [
    "router.GET('/', validate({ ^qurey: { q: z.string() } }), () => 1);",
    'qurey is not one of params, query, headers, body, config or a status',
  ],
  [
    "router.GET('/', validate({ config: { ^denyUnkown: ['body'] } }), () => 1);",
    "Did you mean to write 'denyUnknown'?",
  ],
  [
    "router.GET('/', validate({ 200: z.object({ id: z.number() }) }), ^() => ({ id: 'a' }));",
    'type \'MustMatchResponseSchema<{ field: "id"; is: string; mustBe: number; }>\'',
  ],
  [
    "router.GET('/', validate({ 200: Order }), ^async ({}) => ({ id: 1, items: [{ n: '1' }] }));",
    '<{ field: "items[].n"; is: string; mustBe: number; }>',
  ],
  [
    "router.GET('/', validate({ 201: Order }), ^() => new Reply({ items: [] }, { status: 201 }));",
    '<{ field: "id"; is: "missing"; mustBe: number; }>',
  ],
  [
    "router.GET('/', (_, __, ___, { state }) => ^state.user.id);",
    "'state.user' is of type 'unknown'",
  ],
  [
    "router.GET('/', signedIn, (_, __, ___, { state }) => state.^team);",
    "Property 'team' does not exist on type '{ user: { id: number; }; }'",
  ],
  ["router.GET('/', signedIn, (_, __, ___, { state }) => state.^usr);", "Did you mean 'user'?"],
  [
    "router.GET('/', Send((_, __, ___, { state }) => [state.user], ^greet));",
    "Types of parameters 'user' and 'args_0' are incompatible",
  ],
  ['^defineApp(async () => ({ router, htpp: {} }));', 'There is no option htpp'],
  [
    '^defineApp(async ({}) => { return { router, http: { bodylimit: 1 } }; });',
    'There is no option http.bodylimit',
  ],
  ["api.PUT(^'/user/:id', {});", 'parameter of type \'"/users/:id"\''],
  [
    "api.PUT(^'/users/7');",
    `type '"This is no route's pattern. Write '/users/:id', with the values in params or query"'`,
  ],
  [
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the program's template
    'api.raw.GET(^`/users/${Date.now()}`);',
    `type '"This is no route's pattern. Write '/:a/:b', with the values in params or query"'`,
  ],
  ["api.on('get', ^'/1/2/c', {});", "Write '/:a/:b/c', with"],
  [
    "api.PUT('/users/:id', { params: { id: 1 }, body: { ^name: 1 } });",
    "Type 'number' is not assignable to type 'string'",
  ],
  ["api.PUT('/users/:id', ^{ params: { id: 1 } });", "Property 'body' is missing"],
  [
    "api.PUT('/users/:id', { params: { id: 1 }, body: { ^nmae: 'a' } });",
    "'nmae' does not exist in type '{ name: string; }'",
  ],
];

test.for(COMPILERS)(
  'TypeScript $version reports each mistake where it is, and says what is wrong',
  async ({ compile }) => {
    const lines = MISTAKES.map(([line]) => line.replace('^', ''));
    const cwd = projectWith({ 'app.ts': [...PREAMBLE, ...lines].join('\n') });
    const errors = (await compile(cwd, [...STRICT, '--noEmit', 'app.ts'])).split(/\n(?=\S)/);

    expect(
      errors.map((error) => [error.split(':')[0], error.split('\n').slice(0, 2).join('\n')]),
    ).toEqual(
      MISTAKES.map(([line, text], index) => [
        `app.ts(${PREAMBLE.length + index + 1},${line.indexOf('^') + 1})`,
        expect.stringContaining(text),
      ]),
    );
  },
);
