import { PortableRunner } from '../../src/runners/portable/portable-runner.js';
import { conformance } from '../runners/conformance.js';
import { useSpark } from './support/use-engine.js';

const spark = useSpark();

conformance(new PortableRunner({ threads: 2 }), { env: () => spark.env, graphs: 0 });
