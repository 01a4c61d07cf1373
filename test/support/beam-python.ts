import { join } from 'node:path';
import { installPip, useTool } from './tools.js';

/** What it needs for TFRecord's checksums, and for Avro's snappy and zstandard. */
const FORMAT_EXTRAS = [
  'google-crc32c==1.9.1',
  'cramjam==2.15.0',
  'backports.zstd==1.9.0; python_version<"3.14"',
];

/** Apache Beam's Python SDK in a venv of its own. Gives the path of that venv's interpreter. */
export async function installBeamPython() {
  const folder = await installPip('beam-python', ['apache-beam==2.78.0', ...FORMAT_EXTRAS], {
    python: '3.11',
  });
  return { python: join(folder, 'bin/python') };
}

export function useBeamPython() {
  return useTool(installBeamPython);
}
