// Compiled against the declarations of library.ts. No line would be an error if a type became `any`.
import RouteManager, { type CallArgs } from 'one-track';
import createClient from 'one-track-client';
import { z } from 'zod';
import {
  api,
  byId,
  clone,
  collection,
  echo,
  GET,
  mount,
  prefixed,
  rawPost,
  signedIn,
  timed,
  users,
} from './library.js';

const created = await api.POST('/users', { body: { name: 'a' } });
created.at.toUpperCase();
// @ts-expect-error a Date arrives as a string
created.at.getTime();
// @ts-expect-error the body needs a name
api.POST('/users', { body: {} });
// @ts-expect-error the result is a number
(await GET('/users/:id', { params: { id: 1 } })).length;

const response = await rawPost('/users', { body: { name: 'a' } });
(response.status === 201 ? response.body.at : response.body.message).toUpperCase();
// @ts-expect-error it may be an error
response.body.at;

for await (const { data } of await api.GET('/users/ticks')) {
  data.at.toUpperCase();
  // @ts-expect-error the event has no such field
  data.other;
}

createClient(clone).GET('/v1/teams/:team', { params: { team: 'a' } });
createClient(prefixed).GET('/v2');
// @ts-expect-error the path has a prefix
createClient(clone).GET('/health');
// @ts-expect-error the rows are numbers
(await createClient(collection([1])).GET('/'))[0].length;
const echoing = createClient(mount('/', echo(z.object({ id: z.number() }))));
(await echoing.POST('/inner', { body: { id: 1 } })).id.toFixed();
// @ts-expect-error the schema wants a number
echoing.POST('/inner', { body: { id: '1' } });

users.GET('/me', (_params, _headers, _body, { state }) => state.user.length);
new RouteManager<CallArgs>().GET('/:id', signedIn, timed, byId, ({ id }, _headers, _body, ctx) => {
  id.toFixed(ctx.state.user.length);
  // @ts-expect-error the id has become a number
  id.length;
  // @ts-expect-error no step provides that
  ctx.state.other;
});
