import { describe, expect, test } from 'vitest';
import { tfRecordFiles, tfRecords } from '../../../../src/io/formats/binary.js';
import { readSource, runContext } from '../../../support/context.js';
import { useGcs } from '../../../support/emulators/gcs.js';
import { Order, orders, rowFormats, writeSink } from './support.js';

describe('on Cloud Storage', () => {
  const gcs = useGcs();

  async function bucket(name: string) {
    const headers = { 'content-type': 'application/json' };
    await fetch(`${gcs.url}/storage/v1/b`, {
      method: 'POST',
      headers,
      body: JSON.stringify({ name }),
    });
    const env = { ...gcs.env, HEADGATE_SPLIT_BYTES: '500' };
    return runContext({ env, stagingFolder: `gs://${name}/temp` });
  }

  describe.each([false, true])('gzip: %s', (gzip) => {
    test.each(rowFormats)('$name is written, and read in parts', async ({ name, rows, files }) => {
      const id = `${name.toLowerCase()}-${gzip}`;
      const context = await bucket(id);
      await writeSink(files(`gs://${id}/orders`, { schema: Order, gzip }), orders, context);
      expect((await readSource(rows(`gs://${id}/orders-*`), context)).values).toStrictEqual(orders);
    });

    test('TFRecord is written and read', async () => {
      const id = `tfrecord-${gzip}`;
      const context = await bucket(id);
      const records = orders.map(({ digest }) => digest);
      await writeSink(tfRecordFiles(`gs://${id}/digests`, { gzip }), records, context);
      expect((await readSource(tfRecords(`gs://${id}/digests-*`), context)).values).toEqual(
        records,
      );
    });
  });
});
