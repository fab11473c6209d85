import { fromOpenAPI } from 'one-track-openapi';

export default await fromOpenAPI({
  apiDoc: new URL('api', import.meta.url),
  controllerDir: new URL('controllers', import.meta.url),
  validateResponses: true,
});
