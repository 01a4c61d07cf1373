import { join } from 'node:path';

/** Variables for a service with the pipelines in fixtures/. */
export const fixtures = {
  HEADGATE_PIPELINES: join(import.meta.dirname, 'fixtures'),
  HEADGATE_DEFAULT_PIPELINE: 'echo',
};

/** A wrapped Pub/Sub push. */
export function push(messageId: string, data: unknown, attributes?: Record<string, string>) {
  const text = typeof data === 'string' ? data : JSON.stringify(data);
  return {
    message: {
      messageId,
      message_id: messageId,
      attributes,
      data: data === undefined ? undefined : Buffer.from(text).toString('base64'),
    },
    subscription: 'projects/p/subscriptions/s',
  };
}

export const times = <T>(count: number, send: () => Promise<T>) =>
  Promise.all(Array.from({ length: count }, send));

export const distinctIds = (answers: { body: { id: string } }[]) =>
  new Set(answers.map(({ body }) => body.id)).size;
