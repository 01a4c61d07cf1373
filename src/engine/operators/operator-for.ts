import type { Step } from '../../model/graph.js';
import { combineOperator } from './combine.js';
import { filterOperator, flatMapOperator, mapOperator } from './element-wise.js';
import { timestampOperator, windowOperator } from './event-time.js';
import { mapAsyncOperator } from './map-async.js';
import type { Operator, Scope } from './operator.js';
import { parDoOperator } from './par-do.js';
import { dealOperator, groupOperator } from './shuffle.js';
import { writeOperator } from './write.js';

export function operatorFor(step: Step, scope: Scope): Operator {
  switch (step.kind) {
    case 'read':
    case 'flatten':
      return { push: scope.emit };
    case 'map':
      return mapOperator(step, scope);
    case 'filter':
      return filterOperator(step, scope);
    case 'flatMap':
      return flatMapOperator(step, scope);
    case 'mapAsync':
      return mapAsyncOperator(step, scope);
    case 'parDo':
      return parDoOperator(step, scope);
    case 'timestamp':
      return timestampOperator(step, scope);
    case 'window':
      return windowOperator(step, scope);
    case 'group':
      return groupOperator(step, scope);
    case 'combine':
      return combineOperator(step, scope);
    case 'reshuffle':
    case 'view':
      return dealOperator(step, scope);
    case 'write':
      return writeOperator(step, scope);
  }
}
