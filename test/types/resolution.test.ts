// `moduleResolution: node` does not read `exports`, so each manifest names its types a second time.
import { expect, test } from 'vitest';
import { manifestOf, PACKAGES } from '../packages/manifests.js';
import { COMPILERS, projectWith } from './compilers.js';

const MANIFESTS = PACKAGES.map(({ manifest }) => manifest);
const typedEntries = ({ exports }) => Object.entries(exports).filter(([, { types }]) => types);

test.for([manifestOf('.'), ...MANIFESTS])('$name names the same types in both ways', (manifest) => {
  const subpaths = Object.entries(manifest.typesVersions?.['*'] ?? {});
  expect({
    '.': manifest.types,
    ...Object.fromEntries(subpaths.map(([name, [types]]) => [`./${name}`, types])),
  }).toEqual(
    Object.fromEntries(typedEntries(manifest).map(([entry, { types }]) => [entry, types])),
  );
});

// TypeScript 7 no longer has this setting.
test('every entry has its types with `moduleResolution: node`, in TypeScript 5', async () => {
  const entries = MANIFESTS.flatMap((manifest) =>
    typedEntries(manifest).map(([entry]) => manifest.name + entry.slice(1)),
  );
  const program = `${entries.map((entry, index) => `import * as entry${index} from '${entry}';`).join('\n')}
    import RouteManager, { type CallArgs } from 'one-track';
    import createClient from 'one-track-client';
    import validate from 'one-track-validate';
    import { z } from 'zod';

    const input = validate({ body: { name: z.string() } });
    const api = createClient(new RouteManager<CallArgs>().POST('/', input, (_, __, body) => body));
    api.POST('/', { body: { name: 'a' } }).then(({ name }) => name.length);
    // @ts-expect-error an entry that did not resolve would make the body any
    api.POST('/', { body: { name: 1 } });`;
  const flags =
    '--strict --skipLibCheck --esModuleInterop --target es2022 --module commonjs --moduleResolution node --types node';
  const cwd = projectWith({ 'package.json': '{}', 'app.ts': program });
  const { compile } = COMPILERS.find(({ version }) => version === '5');
  expect(await compile(cwd, [...flags.split(' '), '--noEmit', 'app.ts'])).toBe('');
}, 120_000);
