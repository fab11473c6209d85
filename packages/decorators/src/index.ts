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
export type { Decorator } from './define.js';
export { type FromControllersOptions, fromControllers } from './routes/from-controllers.js';
export type { FieldRule } from './rules.js';
export { type DecoratorOptions, toDecorator } from './to-decorator.js';
