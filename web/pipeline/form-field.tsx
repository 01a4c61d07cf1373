import { useId, useState } from 'preact/hooks';
import { asText } from '../format.js';
import { choicesOf, textOf, type Field } from './fields.js';

interface FieldProps {
  readonly field: Field;
  readonly text: string;
  readonly error: string;
  readonly onEdit: (text: string) => void;
}

const NOTES: Partial<Record<Field['kind'], string>> = { list: 'one on each line', json: 'JSON' };

function Control({ id, field, text, error, onEdit }: FieldProps & { id: string }) {
  const { kind, schema, required } = field;
  // An input would drop the line breaks of a text that has some.
  const [hasLines] = useState(text.includes('\n'));
  const common = {
    id,
    'aria-describedby': `${id}-help`,
    'aria-invalid': error !== '',
    'aria-required': required,
  };
  if (kind === 'switch') {
    const checked = text === 'true';
    const flip = () => onEdit(String(!checked));
    return <input {...common} type="checkbox" checked={checked} onChange={flip} />;
  }

  const editable = {
    ...common,
    value: text,
    onInput: (event: { currentTarget: { value: string } }) => onEdit(event.currentTarget.value),
  };
  if (kind === 'choice') {
    return (
      <select {...editable}>
        {(field.nullable || textOf(field, schema.default) === '') && (
          <option value="">Not set</option>
        )}
        {choicesOf(field).map((choice) => (
          <option value={textOf(field, choice)}>{asText(choice)}</option>
        ))}
      </select>
    );
  }

  const typed = { ...editable, spellcheck: false, autocapitalize: 'off' } as const;
  if (kind === 'list' || kind === 'json' || hasLines) {
    return <textarea {...typed} rows={Math.min(Math.max(text.split('\n').length, 2), 10)} />;
  }
  const fallback = kind === 'number' ? textOf(field, schema.default) : undefined;
  return <input {...typed} type="text" placeholder={fallback} />;
}

export function FormField(props: FieldProps) {
  const { name, kind, schema, required } = props.field;
  const id = useId();
  return (
    <div class="field" data-kind={kind}>
      <div>
        <label for={id}>{name}</label>
        <small>{[required && 'required', NOTES[kind]].filter(Boolean).join(', ')}</small>
      </div>
      <div>
        <Control {...props} id={id} />
        <div id={`${id}-help`}>
          {props.error && <p class="error">{props.error}</p>}
          {schema.description && <p class="muted">{schema.description}</p>}
        </div>
      </div>
    </div>
  );
}
