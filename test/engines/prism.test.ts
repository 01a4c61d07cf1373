import { PortableRunner } from '../../src/runners/portable/portable-runner.js';
import { conformance } from '../runners/conformance.js';
import { usePrism } from './support/use-engine.js';

const prism = usePrism();

conformance(new PortableRunner({ threads: 2 }), { env: () => prism.env, graphs: 25 });
