import { Provide, RouteError } from 'one-track';
import { userOf } from '../accounts.js';

/** Rejects a request without a valid token, and gives the later steps `ctx.state.user`. */
export const signedIn = Provide(
  (_params, { authorization = '' }) => {
    const user = userOf(authorization.replace(/^Bearer /i, ''));
    if (user) return { user };
    throw new RouteError(401, 'Sign in first', { headers: { 'www-authenticate': 'Bearer' } });
  },
  { security: { bearer: { type: 'http', scheme: 'bearer' } } },
);
