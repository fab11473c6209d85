import RouteManager, { type CallArgs, Reply, Send } from 'one-track';
import validate from 'one-track-validate';
import { z } from 'zod';
import { signIn, signUp } from '../accounts.js';
import { signedIn } from './signed-in.js';

const Credentials = z
  .object({ name: z.string().regex(/^\w{1,30}$/), password: z.string().min(8) })
  .meta({ examples: [{ name: 'demo', password: 'open sesame' }] });
const User = z.object({ name: z.string() }).meta({ id: 'User' });

export const accountRoutes = new RouteManager<CallArgs>()
  .POST(
    'signUp',
    '/',
    validate({ body: Credentials, 201: User }),
    Send((_params, _headers, { name, password }) => [name, password], signUp),
    (user) => new Reply(user, { status: 201 }),
  )
  .POST(
    'signIn',
    '/tokens',
    validate({ body: Credentials, 200: z.object({ token: z.string() }) }),
    Send((_params, _headers, { name, password }) => [name, password], signIn),
  )
  .GET(
    'showAccount',
    '/me',
    signedIn,
    validate({ 200: User }),
    (_params, _headers, _body, { state }) => state.user,
  );
