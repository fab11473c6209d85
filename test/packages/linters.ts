// publint and attw as libraries, because their commands would load TypeScript again for each tarball.
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';

/** The packages are ES modules, so these ways to resolve them need not work. It is attw's `esm-only`. */
const COMMONJS_RESOLUTIONS = ['node10', 'node16-cjs'];

/** The codes of the faults that publint, in strict mode, and attw find in a tarball's bytes. */
export async function faultsOf(tarball) {
  const bytes = new Uint8Array(tarball);
  const { messages } = await publint({ pack: { tarball: bytes.buffer }, strict: true });
  const { types, problems = [] } = await checkPackage(createPackageFromTarballData(bytes));
  return [
    ...messages.filter(({ type }) => type === 'error').map(({ code }) => code),
    ...(types ? [] : ['NoTypes']),
    ...problems
      .filter(({ resolutionKind }) => !COMMONJS_RESOLUTIONS.includes(resolutionKind))
      .map(({ kind }) => kind),
  ];
}
