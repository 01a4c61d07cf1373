import { LocalRunner } from '../../src/runners/local/local-runner.js';
import { conformance } from './conformance.js';

// local/random-graphs.test.ts tries many more graphs.
conformance(new LocalRunner({ threads: 2 }), { graphs: 3 });
