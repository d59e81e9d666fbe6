import { describe, expect, test } from 'vitest';
import { sixShapes } from '../../bench/accuracy/generated.js';
import { kernelFcm } from '../../src/index.js';
import { iris } from '../support/data.js';
import { gaussian, gram } from '../support/kernels.js';
import { scratch } from '../support/shell.js';

describe('on the command line', () => {
  const { softmeans, write, read } = scratch();
  write('shapes.csv', ['x,y', ...sixShapes(0).rows].join('\n'));
  write('kernel.csv', gram(gaussian(1), iris).join('\n'));

  test('connected clusters, and the stability of the outliers', () => {
    const result = JSON.parse(
      softmeans('fit shapes.csv --algorithm one-class-pcm --sigma 0.5 --connect --stability 2 --json').stdout,
    );
    expect([result.clusters, result.stability.scores.length]).toEqual([6, 2]);
  });

  test('a precomputed kernel, and Fisher features', async () => {
    const { stderr } = softmeans(
      'fit kernel.csv --algorithm kernel-fcm --kernel precomputed --out rows.csv --fisher fisher.csv',
    );
    const labels = read('rows.csv')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => Number(line.split(',')[150]));
    expect(stderr).not.toMatch(/error/);
    expect(labels).toEqual([...(await kernelFcm(iris, { sigma: 1 })).labels]);
    expect(read('fisher.csv')).toMatch(/^fisher_0,fisher_1,fisher_2\n([-\d.e]+,[-\d.e]+,[-\d.e]+\n){150}$/);
  });
});
