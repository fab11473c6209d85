import { isAlias, isCollection, isNode, isPair, isScalar, LineCounter, parseDocument } from 'yaml';

/** How many keys and values a file's aliases may stand for, all together. */
const MAX_ALIASED_VALUES = 1_000_000;

const VERSION_FIELDS = [['swagger'], ['openapi'], ['info', 'version']];

/** Parses YAML into what JSON can hold: keys, dates and version numbers are strings. */
export function parseYaml(text: string): unknown {
  const lineCounter = new LineCounter();
  const fail = (offset: number, reason: string): never => {
    throw new SyntaxError(`line ${lineCounter.linePos(offset).line}: ${reason}`);
  };
  const document = parseDocument(text.replace(/\r\n?/g, '\n'), {
    schema: 'core',
    merge: true,
    prettyErrors: false,
    logLevel: 'error',
    lineCounter,
  });
  for (const { code, pos, message } of document.errors) {
    fail(pos[0], code === 'MULTIPLE_DOCS' ? 'A file can hold only one document' : message);
  }
  checkAliases(document.contents, fail);
  for (const field of VERSION_FIELDS) {
    const node = document.getIn(field, true);
    // As a number, 1.10 would become 1.1.
    if (isScalar(node) && typeof node.value === 'number') node.value = node.source;
  }
  return document.toJS({ maxAliasCount: -1 });
}

/** The parser's own limit counts uses, so it rejects a long document that uses one anchor often. */
function checkAliases(top: unknown, fail: (offset: number, reason: string) => never): void {
  const sizes = new Map<string, number>();
  let aliased = 0;

  function measure(node: unknown): number {
    if (isPair(node)) return measure(node.key) + measure(node.value);
    if (!isNode(node)) return 0;
    if (isAlias(node)) {
      const offset = node.range?.[0] ?? 0;
      const size =
        sizes.get(node.source) ??
        fail(offset, `The alias *${node.source} must come after the whole of its anchor`);
      aliased += size;
      if (aliased <= MAX_ALIASED_VALUES) return size;
      fail(offset, `The aliases stand for more than ${MAX_ALIASED_VALUES} values. Use $ref`);
    }
    if (node.anchor) sizes.delete(node.anchor);
    let size = 1;
    if (isCollection(node)) for (const item of node.items) size += measure(item);
    if (node.anchor) sizes.set(node.anchor, size);
    return size;
  }

  measure(top);
}
