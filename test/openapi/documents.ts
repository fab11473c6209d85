// The parts from which the tests write their documents.
export const info = { title: 'Shop', version: '1.0.0' };
export const INTEGER = { type: 'integer' };
export const STRING = { type: 'string' };

export const v2 = (paths, more?) => ({ swagger: '2.0', info, paths, ...more });
export const v30 = (paths, more?) => ({ openapi: '3.0.3', info, paths, ...more });
export const v31 = (paths, more?) => ({ openapi: '3.1.0', info, paths, ...more });
export const v32 = (paths, more?) => ({ openapi: '3.2.0', info, paths, ...more });

export const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
export const json = (schema) => ({ content: { 'application/json': { schema } } });
export const listOf = (items) => ({ type: 'array', items });
export const objectOf = (properties, more?) => ({ type: 'object', properties, ...more });

/** The paths of a document whose one operation, `POST /x`, takes this body. */
export const taking = (requestBody) => ({ '/x': { post: { requestBody } } });
