import { Command, Option } from 'commander';
import { optionsSchema } from '../src/runs/options.js';
import type { PipelineInfo } from '../src/runs/schemas.js';

/** As much of a JSON Schema as a flag needs. */
interface Field {
  readonly type?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly unknown[];
}

export interface RunFlags {
  readonly textParams: Record<string, string | string[]>;
  readonly textOptions: Record<string, string>;
  readonly json: boolean;
}

const kebab = (name: string) =>
  name.replace(/(?<=[a-z\d])[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

function helpFor(field: Field, required: boolean): string {
  const notes = [
    field.enum && `one of ${field.enum.map(String).join(', ')}`,
    field.type === 'array' && 'comma-separated, or repeated',
    field.default !== undefined && `default: ${JSON.stringify(field.default)}`,
    required && 'required',
  ].filter(Boolean);
  return [field.description, notes.length > 0 && `(${notes.join('; ')})`].filter(Boolean).join(' ');
}

interface Flag {
  readonly name: string;
  readonly field: Field;
  readonly required?: boolean;
  readonly take: (text: string) => void;
}

/** Adds `--dry-run`, and unlisted beside it `--dryRun` and, for a switch, `--no-dry-run`. */
function addFlag(command: Command, { name, field, required = false, take }: Flag): void {
  const isSwitch = field.type === 'boolean';
  const listed = kebab(name);
  const add = (spelling: string, value: string, implied: string) => {
    const option = new Option(`--${spelling} ${value}`.trim(), helpFor(field, required));
    if (command.options.some(({ long }) => long === option.long)) return;
    command.addOption(option.hideHelp(spelling !== listed));
    command.on(`option:${spelling}`, (text?: string | null) => take(text ?? implied));
  };
  for (const spelling of [listed, name])
    add(spelling, isSwitch ? '[true|false]' : '<value>', 'true');
  if (isSwitch) add(`no-${listed}`, '', 'false');
}

/** Reads a pipeline's params and a run's options from flags. Their values are checked later. */
export function parseRunFlags(pipeline: PipelineInfo, args: readonly string[]): RunFlags {
  const command = new Command(`headgate run ${pipeline.name}`)
    .description(pipeline.description)
    .usage('[--PARAM VALUE...] [options]')
    .exitOverride()
    .optionsGroup('Output:')
    .option('--json', 'Print the run as JSON.')
    .helpOption('-h, --help', 'Show this help.');
  const params = new Map<string, string | string[]>();
  const textOptions: Record<string, string> = {};

  const { properties = {}, required = [] } = pipeline.params as {
    properties?: Record<string, Field>;
    required?: string[];
  };
  // A param may share an option's name. The option is then `--options.NAME`, as in a query.
  const taken = (name: string) => command.options.some(({ long }) => long === `--${kebab(name)}`);
  command.optionsGroup('Params:');
  for (const [name, field] of Object.entries(properties)) {
    addFlag(command, {
      name: taken(name) || name === 'help' ? `params.${name}` : name,
      field,
      required: required.includes(name),
      take: (text) =>
        params.set(name, params.has(name) ? [params.get(name) ?? [], text].flat() : text),
    });
  }

  command.optionsGroup('Options:');
  const defaults: Record<string, unknown> = pipeline.options;
  for (const [name, schema] of Object.entries(optionsSchema.shape)) {
    const { type, description } = schema;
    addFlag(command, {
      name: taken(name) ? `options.${name}` : name,
      field: {
        type,
        description,
        default: defaults[name],
        enum: type === 'enum' ? schema.options : undefined,
      },
      take: (text) => (textOptions[name] = text),
    });
  }

  command.parse(args, { from: 'user' });
  return {
    textParams: Object.fromEntries(params),
    textOptions,
    json: command.opts().json === true,
  };
}
