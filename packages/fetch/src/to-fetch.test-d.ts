import RouteManager, { type CallArgs } from 'one-track';
import toFetch, { type FetchContext } from 'one-track-fetch';

const router = new RouteManager<CallArgs<FetchContext>>();
router.GET('/', (_params, _headers, _body, ctx) => ctx.request.signal satisfies AbortSignal);

toFetch(router) satisfies (request: Request) => Promise<Response>;
toFetch(router, { onError: (_error, ctx) => [ctx.request.url, ctx.route?.name] });
// @ts-expect-error the limit is a number of bytes
toFetch(router, { bodyLimit: '1mb' });
