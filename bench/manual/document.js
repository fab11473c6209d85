const GOODS =
  'anchor barrel candle drum easel fiddle globe hammer inkwell jigsaw flute lantern mirror needle oar pulley quilt rudder saddle kayak';
const RECORDS = 'voucher invoice order refund review parcel lease repair quote ticket';
const ACTIONS = [
  ['List', 'get', ''],
  ['Create', 'post', ''],
  ['Show', 'get', '/{id}'],
  ['Change', 'patch', '/{id}'],
  ['Delete', 'delete', '/{id}'],
  ['Archive', 'put', '/{id}/archive'],
];
const FIELDS = 'name state owner price currency note created updated country weight'.split(' ');

/** An OpenAPI document with up to 1,200 operations. Operation N alone has the word `serialN`. */
export function largeDocument(count) {
  const paths = {};
  const schemas = {};
  let serial = 0;
  for (const good of GOODS.split(' ')) {
    for (const record of RECORDS.split(' ')) {
      const thing = `${good} ${record}`;
      const name = `${good}-${record}`;
      const self = { $ref: `#/components/schemas/${name}` };
      const content = { 'application/json': { schema: self } };
      const fields = FIELDS.map((field) => [
        field,
        { type: 'string', description: `The ${field} that the ${thing} was last given.` },
      ]);
      schemas[name] = {
        type: 'object',
        properties: { ...Object.fromEntries(fields), parent: self },
      };
      for (const [verb, method, ending] of ACTIONS) {
        if (serial === count) break;
        const path = `/${good}s/${record}s${ending}`;
        const text = { type: 'string' };
        paths[path] ??= {};
        paths[path][method] = {
          operationId: `${verb.toLowerCase()}-${name}`,
          tags: [`${good}s`],
          summary: verb === 'List' ? `List ${thing}s` : `${verb} a ${thing}`,
          description: `Needs the \`${good}\` scope. Each ${record} belongs to **one** account, and a call for another account's ${record} is refused as if it did not exist.`,
          parameters: [
            ...(ending ? [{ name: 'id', in: 'path', required: true, schema: text }] : []),
            {
              name: 'trace',
              in: 'query',
              description: `Logged as serial${serial++}.`,
              schema: text,
            },
          ],
          ...(method.startsWith('p') && { requestBody: { content } }),
          responses: { 200: { description: `The ${thing}.`, content } },
        };
      }
    }
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Warehouse', version: '1' },
    paths,
    components: { schemas },
  };
}
