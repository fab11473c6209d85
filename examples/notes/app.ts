import RouteManager, { type CallArgs } from 'one-track';
import { Failure } from './errors.js';
import { accountRoutes } from './routes/accounts.js';
import { noteRoutes } from './routes/notes.js';

const app = new RouteManager<CallArgs>({
  errors: {
    schema: Failure,
    format: ({ code, message, details }) => ({
      error: { status: code, reason: message, issues: details },
    }),
  },
})
  .use('/accounts', accountRoutes)
  .use('/notes', noteRoutes);

export default app;
