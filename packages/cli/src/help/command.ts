import type { RouteInput, Shape } from 'one-track-openapi/internal';
import { type Flag, Flags, switchValues } from '../commands/flags.js';
import type { Command } from '../commands/names.js';
import type { Program } from '../execute.js';
import { printableLine } from '../output.js';
import { printPage, REQUEST_ROWS, type Row } from './layout.js';
import { plainText } from './plain-text.js';

/** Prints what a command does, and each field with its type, default and choices. */
export function showCommandHelp(program: Program, command: Command, input: RouteInput): void {
  const { name, route } = command;
  const { summary, description, deprecated } = route.meta;
  const flags = new Flags(input.fields);
  const required: string[] = [];
  const fields = flags.list().map((flag): Row => {
    const term = spell(flags.nameOf(flag), flag);
    const isRequired = flag.field.required && flag.keys.length === 0;
    if (isRequired) required.push(term.replace(', ', '|'));
    return ['  '.repeat(flag.keys.length) + term, explain(flag.shape, isRequired)];
  });
  const headers = input.headers.map(
    (header): Row => [
      `-H '${header.name}: VALUE'`,
      withNotes(header.schema.description, [header.required && 'required']),
    ],
  );
  const usage = [program.name, name, ...required, '[options]'].join(' ');
  printPage(program.app.streams.stdout, [
    ...Array.from(new Set([summary, description]), plainText),
    deprecated === true ? 'This command is deprecated.' : '',
    { heading: 'Usage', lines: [printableLine(usage)] },
    { heading: 'Fields', rows: fields },
    { heading: 'Headers', rows: headers },
    { heading: 'Options', rows: REQUEST_ROWS },
    { heading: 'Route', lines: [printableLine(`${route.method} ${route.path}`)] },
  ]);
}

function spell(name: string, { field, shape }: Flag): string {
  const type = field.isFile ? 'file' : typeOf(isList(shape) ? shape.item(0) : shape);
  if (isList(shape)) return `--${name} <${type}>...`;
  const isSwitch = type === 'boolean' || (type === 'string' && switchValues(shape));
  return isSwitch ? `--${name}, --no-${name}` : `--${name} <${type}>`;
}

function isList(shape: Shape | undefined): shape is Shape {
  return shape?.isOnly('array') ?? false;
}

function typeOf(shape: Shape | undefined): string {
  const types = [...(shape?.types ?? [])].filter((type) => type !== 'null');
  const names = new Set(types.map((type) => type.replace(/object|array/, 'json')));
  return [...names].join('|') || 'value';
}

function explain(shape: Shape | undefined, isRequired: boolean): string {
  const value = isList(shape) ? shape.item(0) : shape;
  const keyword = (name: string, owner = value): unknown =>
    owner?.certain.find((schema) => schema[name] !== undefined)?.[name];
  const choices = (value?.certain ?? []).flatMap(choicesOf).filter((choice) => choice !== null);
  const format = keyword('format');
  return withNotes(keyword('description', shape), [
    isRequired && 'required',
    keyword('deprecated', shape) === true && 'deprecated',
    isList(shape) && 'may be repeated',
    choices.length > 0 && `one of: ${[...new Set(choices.map(show))].join(', ')}`,
    rangeOf(keyword('minimum'), keyword('maximum')),
    typeof format === 'string' && !/^(binary|int\d+|float|double)$/.test(format) && format,
    shape?.default !== undefined && `default: ${show(shape.default)}`,
  ]);
}

/** The values of an `enum`, or of a union in which every branch lists its values. */
function choicesOf(schema: Shape['certain'][number]): unknown[] {
  if ('const' in schema) return [schema.const];
  if (schema.type === 'null') return [null];
  const branches: unknown[][] = (schema.anyOf ?? schema.oneOf ?? []).map((branch: object) =>
    choicesOf(Object(branch)),
  );
  return schema.enum ?? (branches.every(({ length }) => length > 0) ? branches.flat() : []);
}

function rangeOf(minimum: unknown, maximum: unknown): string | false {
  // Zod gives every integer the limits of a safe integer, which tell the user nothing.
  const [from, to] = [minimum, maximum].map((limit) =>
    Math.abs(Number(limit)) < Number.MAX_SAFE_INTEGER ? String(limit) : undefined,
  );
  if (from && to) return `${from} to ${to}`;
  return from ? `at least ${from}` : to !== undefined && `at most ${to}`;
}

function show(value: unknown): string {
  return typeof value === 'string' && /^\S+$/.test(value) ? value : JSON.stringify(value);
}

function withNotes(description: unknown, notes: (string | false)[]): string {
  const text = plainText(description);
  const details = notes.filter(Boolean).join('; ');
  return details ? `${text} (${details})`.trim() : text;
}
