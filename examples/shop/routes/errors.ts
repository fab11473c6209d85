import { z } from 'zod';

/** The body of every error response of this API. */
export const Failure = z
  .object({
    error: z.object({ status: z.int(), reason: z.string(), issues: z.unknown().optional() }),
  })
  .meta({ id: 'Failure' });
