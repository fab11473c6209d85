import RouteManager, {
  Around,
  type CallArgs,
  type Next,
  Reply,
  RouteError,
  Send,
  Tap,
} from 'one-track';
import validate, { type Schema, type ValidateOptions } from 'one-track-validate';
import { z } from 'zod';

const Article = z.object({
  id: z.number(),
  status: z.enum(['draft', 'live']),
  at: z.iso.datetime(),
  tags: z.array(z.object({ name: z.string() })).optional(),
});
const returnsArticle = validate({ 200: Article, 404: z.object({ reason: z.string() }) });
const article = { id: 1, status: 'live', at: '2026-01-01T00:00:00Z' } as const;
const router = new RouteManager<CallArgs>();
declare function value<Type>(): Type;

// What could match compiles: a wider type, a Date for a string, an enum, and extra fields.
enum Status {
  Live = 'live',
}
interface Row {
  id: number;
}
router
  .GET('/', returnsArticle, () => article)
  .GET('/', returnsArticle, async () => ({ ...article, at: new Date(), extra: true }))
  .GET('/', returnsArticle, () => ({ ...article, status: String(1), id: value<number | null>() }))
  .GET('/', returnsArticle, () => ({ ...article, status: Status.Live, tags: [] }))
  .GET('/', returnsArticle, () => ({ toJSON: () => article }))
  .GET('/', returnsArticle, value<Partial<typeof article> | undefined>)
  .GET('/', returnsArticle, value<Row>)
  .GET('/', returnsArticle, value<object>)
  .GET('/', returnsArticle, value<Record<string, unknown>>)
  .GET('/', returnsArticle, value<unknown>)
  .GET('/', returnsArticle, () => JSON.parse('{}'));

// So does a result to which the schema does not apply.
router
  .GET('/', returnsArticle, () => {})
  .GET('/', returnsArticle, () => Promise.reject(new Error()))
  .GET('/', returnsArticle, () => new RouteError(404))
  .GET('/', returnsArticle, () => new Reply({ reason: 'gone' }, { status: 404 }))
  .GET('/', returnsArticle, () => new Reply({ job: 1 }, { status: 202 }))
  .GET('/', returnsArticle, () => new Reply({ job: 1 }, { status: value<number>() }))
  .GET('/', returnsArticle, () => new Blob(['{}'], { type: 'application/json' }))
  .GET(
    '/',
    returnsArticle,
    Around(async (next) => ({ ...article, id: await next() })),
    () => 1,
  );

// An Around that keeps the arguments may still change the result.
router.GET(
  '/:id',
  returnsArticle,
  Around(async (next: Next<[]>) => ({ ...article, id: await next() })),
  (params) => params.id.length,
);

// Only the last step is checked, also while TypeScript has not looked at the later ones yet.
const idOf = () => [1];
router
  .GET('/', returnsArticle, idOf, (id) => ({ ...article, id }))
  .GET('/', returnsArticle, idOf, value<typeof article>, { summary: 'An article' })
  .GET(
    '/',
    returnsArticle,
    idOf,
    Send(
      (id) => [id],
      () => article,
    ),
  );

// What could never match is an error at the last step.
router.GET(
  '/',
  validate({ 200: Article }),
  // @ts-expect-error the id is a number
  (_params, _headers, _body, ctx) => ({ ...article, id: ctx.path }),
);
router.GET(
  'named',
  '/',
  returnsArticle,
  Tap(() => {}),
  // @ts-expect-error a field is missing
  async () => ({ id: 1, status: 'live' }),
  { summary: 'An article' },
);
const service = { list: () => [article] };
router.GET(
  '/',
  returnsArticle,
  // @ts-expect-error an array is not an article
  Send(() => [], service.list),
);
router.GET(
  '/',
  returnsArticle,
  // @ts-expect-error the same by name
  [service, 'list'],
);
// @ts-expect-error a nested field has the wrong type
router.GET('/', returnsArticle, () => ({ ...article, tags: [{ name: 1 }] }));
// @ts-expect-error the status is none of the two
router.GET('/', returnsArticle, () => ({ ...article, status: 'gone' as const }));
// @ts-expect-error an optional result is still checked
router.GET('/', returnsArticle, value<string | undefined>);
// @ts-expect-error a Reply is checked against the schema of its status
router.POST('/', validate({ 201: Article }), () => new Reply({ id: '1' }, { status: 201 }));

// Options or a schema whose type says nothing leave the result unchecked.
router
  .GET('/', validate(value<ValidateOptions>()), () => 1)
  .GET('/', validate({ 200: value<Schema>() }), () => 1)
  .GET('/', validate(value<Record<number, typeof Article>>()), () => 1);
