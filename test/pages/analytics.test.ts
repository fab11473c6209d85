import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { ROOT, run } from '../support/processes.js';

// This is the part of Scarf's install script that decides whether to report. It sends nothing.
const { processDependencyTreeOutput } = createRequire(import.meta.url)('@scarf/scarf');
const decide = (tree) =>
  new Promise((resolve, reject) =>
    processDependencyTreeOutput(resolve, reject)(null, JSON.stringify(tree)),
  );

test('installing the package reports to nobody, here or in a project that depends on it', async () => {
  const { stdout } = await run('npm', ['ls', '@scarf/scarf', '--json', '--long'], { cwd: ROOT });
  const repository = JSON.parse(stdout);
  const docs = repository.dependencies['one-track-docs'];
  const using = (dependency) => ({ name: 'app', version: '1.0.0', dependencies: { dependency } });
  for (const tree of [repository, using(repository), using(docs)]) {
    await expect(decide(tree)).rejects.toThrow('Scarf has been disabled');
  }
  await expect(decide(using({ ...docs, scarfSettings: undefined }))).resolves.toBeDefined();
});
