import { useEffect, useRef, useState } from 'preact/hooks';
import { ApiError, apiUrl, path, post } from '../api/request.js';
import type { Pipeline, Run } from '../api/types.js';
import { useAction } from '../api/use-action.js';
import { linkTo, navigate } from '../navigation.js';
import { Alert } from '../ui/layout.js';
import { CurlLine } from './curl-line.js';
import { fieldsOf, isAbout, readFields, textOf, type Field } from './fields.js';
import { FormField } from './form-field.js';
import { optionFields } from './option-fields.js';

/** The text of each field that `run` had a value for, by the field's path. */
function textsFrom(run: Run, fields: readonly Field[]): Record<string, string> {
  const values = new Map<string, unknown>([
    ...Object.entries(run.params).map(([name, value]) => [`params.${name}`, value] as const),
    ...Object.entries(run.options).map(([name, value]) => [`options.${name}`, value] as const),
  ]);
  const known = fields.filter(({ path }) => values.has(path));
  return Object.fromEntries(known.map((f) => [f.path, textOf(f, values.get(f.path))]));
}

const unlessEmpty = (values: object) => (Object.keys(values).length > 0 ? values : undefined);

/** Starts a run of `pipeline`. With `from`, it opens with that run's params and options. */
export function RunForm({ pipeline, from }: { pipeline: Pipeline; from?: Run }) {
  const params = fieldsOf('params', pipeline.params);
  const options = optionFields(pipeline);
  const fields = [...params, ...options];
  const [texts, setTexts] = useState(from ? textsFrom(from, fields) : {});
  const [dryRun, setDryRun] = useState((from ?? pipeline).options.dryRun);
  const { busy, error, perform } = useAction();
  const form = useRef<HTMLFormElement>(null);

  const textIn = (field: Field) => texts[field.path] ?? textOf(field, field.schema.default);
  const { values, unreadable } = readFields(params, textIn);
  const changedOptions = readFields(options, textIn).values;
  const body = {
    params: unlessEmpty(values),
    options: unlessEmpty({
      ...changedOptions,
      ...(dryRun !== pipeline.options.dryRun && { dryRun }),
    }),
  };
  const target = path`/pipelines/${pipeline.name}/runs`;

  async function start() {
    if (unreadable.length > 0) {
      const message = 'This is not JSON. Put text in double quotes.';
      const issues = unreadable.map(({ path }) => ({ path, message }));
      throw new ApiError(400, message, issues);
    }
    const { id } = await post<Run>(target, body);
    navigate(linkTo({ run: id }));
  }

  useEffect(() => {
    const invalid = form.current?.querySelector<HTMLElement>('[aria-invalid=true]');
    invalid?.closest('details')?.setAttribute('open', '');
    invalid?.focus();
  }, [error]);

  const issues = error?.issues ?? [];
  const isBesideFields =
    issues.length > 0 && issues.every((issue) => fields.some((field) => isAbout(field, issue)));
  const show = (field: Field) => (
    <FormField
      key={field.path}
      field={field}
      text={textIn(field)}
      error={issues.flatMap((issue) => (isAbout(field, issue) ? issue.message : [])).join(' ')}
      onEdit={(text) => setTexts((last) => ({ ...last, [field.path]: text }))}
    />
  );
  const changed = Object.keys(changedOptions).join(', ');

  return (
    <form
      ref={form}
      class="run-form"
      onSubmit={(event) => {
        event.preventDefault();
        perform(start);
      }}
    >
      <div class="fields">
        {params.length > 0 ? params.map(show) : <p class="muted">This pipeline takes no params.</p>}
      </div>
      <details>
        <summary>Options {changed && <span class="muted">· {changed} changed</span>}</summary>
        <div class="fields">{options.map(show)}</div>
      </details>
      <Alert message={isBesideFields ? undefined : error?.message} />
      <div class="submit">
        <button class="primary" aria-disabled={busy}>
          {dryRun ? 'Start dry run' : 'Start run'}
        </button>
        <label class="check">
          <input type="checkbox" checked={dryRun} onChange={() => setDryRun(!dryRun)} />
          <span>
            Dry run <span class="muted">· runs every step, commits nothing</span>
          </span>
        </label>
      </div>
      {unreadable.length === 0 && <CurlLine url={apiUrl(target)} body={body} />}
    </form>
  );
}
