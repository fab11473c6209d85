export { jobsAdmin } from './admin.js';
export { type MemoryQueueOptions, memoryQueue } from './memory.js';
export { Schedule } from './schedule.js';
export type {
  DeadLetter,
  DrainableQueue,
  EnqueueOptions,
  JobContext,
  JobStats,
  Queue,
  QueueOptions,
  Service,
  Timetable,
  WorkOptions,
} from './types.js';
