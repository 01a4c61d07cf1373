import { PortableRunner } from '../../src/runners/portable/portable-runner.js';
import { conformance } from '../runners/conformance.js';
import { useFlink } from './support/use-engine.js';

const flink = useFlink();

conformance(new PortableRunner({ threads: 2 }), { env: () => flink.env, graphs: 0 });
