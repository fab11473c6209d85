import RouteManager, { type CallArgs, Reply, Send } from 'one-track';
import validate from 'one-track-validate';
import type { Pool } from 'pg';
import { z } from 'zod';
import { signIn, signUp } from '../accounts.js';
import { signedIn } from './steps.js';

const Credentials = z
  .object({ email: z.email().max(254).toLowerCase(), password: z.string().min(8) })
  .meta({ examples: [{ email: 'demo@example.com', password: 'open sesame' }] });
const User = z.object({ id: z.int(), email: z.string() }).meta({ id: 'User' });

/** Each of these writes one row, and so holds no transaction open while a password is hashed. */
export const accountRoutes = (pool: Pool) =>
  new RouteManager<CallArgs>()
    .POST(
      'signUp',
      '/',
      validate({ body: Credentials, 201: User }),
      Send((_params, _headers, { email, password }) => [pool, email, password], signUp),
      (user) => new Reply(user, { status: 201 }),
    )
    .POST(
      'signIn',
      '/tokens',
      validate({ body: Credentials, 200: z.object({ token: z.string() }) }),
      Send((_params, _headers, { email, password }) => [pool, email, password], signIn),
    )
    .GET(
      'showAccount',
      '/me',
      signedIn(pool),
      validate({ 200: User }),
      (_params, _headers, _body, { state }) => state.user,
    );
