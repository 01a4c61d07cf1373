import { runPipeline } from 'headgate/testing';
import { expect, test } from 'vitest';
import sales from '../pipelines/sales.js';

const hose = { product: 'hose', quantity: 2, cents: 100 };

test('adds up the orders of a product', async () => {
  const orders = [hose, { ...hose, quantity: 3 }];
  const { outputs } = await runPipeline(sales, { inputs: { 'Read orders': orders } });
  expect(outputs.Load).toEqual([{ product: 'hose', cents: 500 }]);
});

test('rejects an order of nothing', async () => {
  const orders = [hose, { ...hose, quantity: 0 }];
  const { rejects } = await runPipeline(sales, { inputs: { 'Read orders': orders } });
  expect(rejects).toMatchObject([{ step: 'Price', reason: 'the quantity is not positive' }]);
});
