import {print} from '../../core/lifetime/streams';
import {elementAlone} from '../../core/steps/step';

export function echo(...values: unknown[]): void {
  print(...elementAlone(values));
}
