import type {Span} from '../core/events';

/** What has a heading in the log, and a row in the summary. */
export const isSection = ({kind}: Span): boolean => kind === 'stage' || kind === 'task';
