// One mechanism for the skipping of tasks and for --resume.
export {digestOf, finishHash, newHash} from './digest';
export {ALL_VARIABLES, snapshotOf} from './environment';
export {
  assignedNames,
  differences,
  differingNames,
  keyOf,
  listed,
  showVariable,
  type Fields,
  type Key,
  type Reading,
} from './key';
export {leftoversOf, observe} from './observe';
