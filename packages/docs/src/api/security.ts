import { asArray, asData, asString, type Data } from './data.js';
import type { Credential } from './model.js';
import type { Schemas } from './schemas.js';

/** The ways to be let in to an operation. An empty one means that it is also open. */
export function readSecurity(document: Data, schemas: Schemas, operation: Data): Credential[][] {
  const schemes = asData(document.components).securitySchemes ?? document.securityDefinitions;
  return asArray(operation.security ?? document.security).map((entry) =>
    Object.entries(asData(entry)).map(([scheme, scopes]) => {
      const definition = schemas.follow(asData(schemes)[scheme]);
      const description = asString(definition.description);
      return { scheme, description, scopes: asArray(scopes).map(asString), ...kindOf(definition) };
    }),
  );
}

function kindOf(definition: Data): Pick<Credential, 'kind' | 'sent'> {
  const authorization = (value: string) => ({ in: 'header', name: 'Authorization', value });
  const { type, scheme } = definition;
  if (type === 'apiKey') {
    const sent = { in: asString(definition.in), name: asString(definition.name), value: 'API_KEY' };
    return { kind: 'API key', sent };
  }
  if (type === 'mutualTLS') return { kind: 'Client certificate' };
  if (type === 'oauth2') return { kind: 'OAuth 2', sent: authorization('Bearer TOKEN') };
  if (type === 'openIdConnect')
    return { kind: 'OpenID Connect', sent: authorization('Bearer TOKEN') };
  const name = asString(scheme ?? type).replace(/^./, (letter) => letter.toUpperCase());
  const secret = /^bearer$/i.test(name) ? 'TOKEN' : 'CREDENTIALS';
  return { kind: `HTTP ${name}`, sent: authorization(`${name} ${secret}`) };
}
