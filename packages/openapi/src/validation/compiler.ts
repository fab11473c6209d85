import type { ValidateFunction } from 'ajv/dist/2020.js';
import { isLarge, type Json, pick } from 'one-track-validate/internal';
import { cached, lazy } from '../lazy.js';
import { hasNoRule } from '../upgrade/schema.js';
import { createAjv, type Delegate } from './ajv.js';
import { Dialect, type DialectSettings } from './dialect.js';
import { toIssues, type Validator, type ValueIssue } from './issues.js';

/** Compiles a document's schemas for one direction. Those that operations share compile once. */
export interface Compiler extends Pick<DialectSettings, 'components' | 'direction'> {
  /** Compiles a schema and all that it refers to. Throws if one of them is not valid. */
  compile(schema?: Json): Validator;
  /** Throws if one schema's own keywords are not valid. It ignores the schemas inside. */
  checkKeywords(schema: Json): void;
}

/** The cached errors of each object in the value that is being validated. */
type Results = Map<unknown, ReturnType<Delegate>>;

/** Makes a compiler. The flags are for its twins, which it makes when a value needs one. */
export function createCompiler(
  settings: DialectSettings,
  discriminates = true,
  allErrors = true,
): Compiler {
  const { components, direction } = settings;
  const ajv = lazy(() => createAjv(settings.formats, allErrors));
  const dialect = new Dialect(settings, discriminates, delegateFor);
  const delegates = new Map<Json, Delegate>();
  /** For each schema that has a delegate but no code yet, the function that compiles it. */
  const waiting = new Map<Json, () => void>();
  const used = new Set<Results>();
  const plainTwin = lazy(() => createCompiler(settings, false, allErrors));
  /** It stops at the first issue, so that a large value cannot fill the heap with them. */
  const stoppingTwin = lazy(() => createCompiler(settings, discriminates, false));

  function compile(schema: Json = {}): Validator {
    const delegate = delegateFor(schema);
    try {
      for (const generate of waiting.values()) generate();
    } catch (error) {
      // Another operation must not be given a delegate that refers to one which never compiled.
      for (const unfinished of waiting.keys()) delegates.delete(unfinished);
      throw error;
    } finally {
      waiting.clear();
    }
    const plain = lazy(() => plainTwin().compile(schema));
    const stopping = lazy(() => stoppingTwin().compile(schema));
    const issuesOf = (value: unknown): ValueIssue[] => {
      if (allErrors && isLarge(value)) return stopping().issuesOf(value);
      const issues = run(delegate, value);
      if (issues.length === 0 || !dialect.hasDiscriminators) return issues;
      // A discriminator lets more values pass, which under `not` or `oneOf` rejects more.
      return plain().issuesOf(value).length === 0 ? [] : issues;
    };
    return { shape: components.shapeOf(schema), issuesOf };
  }

  function run(delegate: Delegate, value: unknown): ValueIssue[] {
    try {
      const errors = delegate(value);
      return errors ? toIssues(errors) : [];
    } finally {
      for (const results of used) results.clear();
      used.clear();
    }
  }

  function delegateFor(schema: Json): Delegate {
    const isAlias = schema?.$ref && hasNoRule(schema);
    if (isAlias) return delegateFor(components.at(schema.$ref).upgraded());
    return cached(delegates, schema, () => {
      let validate: ValidateFunction;
      waiting.set(schema, () => {
        const translated = dialect.translate(schema);
        // Ajv records what each schema has evaluated, and that code can throw after a failed
        // branch, so it is generated only for a schema that has `unevaluatedProperties`.
        ajv().opts.unevaluated = JSON.stringify(translated).includes('"unevaluatedProperties":');
        validate = ajv().compile(translated);
      });
      // Each branch of a recursive `oneOf` asks about the same parts, which would take exponential time.
      const results: Results = new Map();
      return (value) => {
        if (results.has(value)) return results.get(value);
        const errors = validate(value) ? null : validate.errors;
        validate.errors = null;
        if (typeof value === 'object' && value !== null) used.add(results.set(value, errors));
        return errors;
      };
    });
  }

  const checkKeywords = (schema: Json): unknown => ajv().compile(pick(dialect.ownRules(schema)));
  return { components, direction, compile, checkKeywords };
}
