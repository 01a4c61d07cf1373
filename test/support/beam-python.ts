import { join } from 'node:path';
import { installPip, useTool } from './tools.js';

/** Apache Beam's Python SDK in a venv of its own. Gives the path of that venv's interpreter. */
export async function installBeamPython() {
  const folder = await installPip('beam-python', ['apache-beam==2.78.0']);
  return { python: join(folder, 'bin/python') };
}

export function useBeamPython() {
  return useTool(installBeamPython);
}
