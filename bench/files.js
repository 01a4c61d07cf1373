// The four file pipelines as whole processes, against a loop by hand, Apache Beam and DuckDB.
import { checkAgreement } from './lib/answers.js';
import { median, seconds } from './lib/bench.js';
import { BEAM_MODES, contenders } from './lib/file-jobs.js';

const JOBS = {
  wordcount: { atMost: 0.75, aim: 0.55 },
  'author-wordcount': { atMost: 0.75, aim: 0.55 },
  visits: { atMost: 1, aim: 0.6 },
  'access-log': undefined, // There is no loop by hand for this one.
};

/** Sums of floats depend on their order, so means may differ in the last of their twelve digits. */
function sameVisits(a, b) {
  const [[, start, mean], [, otherStart, otherMean]] = [a, b].map((line) => /(.*),(.*)/.exec(line));
  return start === otherStart && Math.abs(mean / otherMean - 1) < 1e-10;
}

export default async function* (bench) {
  for (const [job, byHandTarget] of Object.entries(JOBS)) {
    const { byHand, duckdb, beam, ...ours } = contenders(bench, job, bench.grownData());
    const last = {};
    const coresBusy = [];
    async function headgate() {
      const run = await ours.headgate();
      coresBusy.push(run.cpuSeconds / run.seconds);
      return run;
    }
    const timing = (runs) =>
      Object.fromEntries(
        Object.entries(runs).map(([name, run]) => [
          name,
          async () => (last[name] = await run()).seconds,
        ]),
      );

    const times = await bench.inTurn(timing({ headgate, duckdb, ...(byHandTarget && { byHand }) }));
    // Beam takes up to a minute a run, and is so far behind that its spread does not matter.
    const modes = Object.entries(BEAM_MODES).map(([mode, flags]) => [mode, () => beam(flags)]);
    const beamTimes = await bench.inTurn(timing(Object.fromEntries(modes)), 1);
    const [[mode, beamTime]] = Object.entries(beamTimes).sort(([, a], [, b]) => a - b);

    const answers = await Promise.all(
      Object.entries(last).map(async ([name, run]) => [name, await run.lines()]),
    );
    checkAgreement(job, Object.fromEntries(answers), job === 'visits' ? sameVisits : undefined);

    const against = (time) => `${seconds(times.headgate)} against ${seconds(time)}`;
    if (byHandTarget) {
      const cores = median(coresBusy).toFixed(1);
      yield {
        measure: `${job}, time over by-hand's`,
        figure: times.headgate / times.byHand,
        ...byHandTarget,
        detail: `${against(times.byHand)}; ${cores} cores busy`,
      };
    }
    yield {
      measure: `${job}, times faster than Beam's faster mode`,
      figure: beamTime / times.headgate,
      atLeast: 5,
      aim: 10,
      detail: `${against(beamTime)} (${mode})`,
    };
    yield {
      measure: `${job}, time over DuckDB's`,
      figure: times.headgate / times.duckdb,
      detail: against(times.duckdb),
    };
  }
}
