import { spawnSync } from 'node:child_process';

const WITH_LOOPBACK = [
  'sh',
  '-c',
  'PATH="$PATH:/usr/sbin:/sbin" ip link set lo up && exec "$@"',
  'sh',
];

/**
 * A command line that runs `command` in a network namespace with only loopback. Where none can be
 * made, as on macOS, it warns and gives the command as it is.
 */
export function isolated(command: string[]) {
  for (const flags of [['--net'], ['--net', '--map-root-user']]) {
    const args = [...flags, ...WITH_LOOPBACK];
    if (spawnSync('unshare', [...args, 'true']).status === 0)
      return ['unshare', ...args, ...command];
  }
  console.warn('No network namespace could be made. Job servers will listen on every interface.');
  return command;
}
