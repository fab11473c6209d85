export {
  Body,
  Controller,
  Delete,
  Description,
  Get,
  Headers,
  Params,
  Patch,
  Post,
  Put,
  Query,
  Responses,
  Summary,
  Tags,
  Use,
  UseAfter,
  UseBefore,
} from './decorators.js';
export type { Decorator } from './notes/decorator.js';
export { fromControllers } from './routes/from-controllers.js';
export type { FromControllersOptions } from './routes/options.js';
export type { FieldRule } from './rules/rule.js';
export { type DecoratorOptions, toDecorator } from './to-decorator.js';
