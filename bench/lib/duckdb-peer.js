// The file jobs as DuckDB SQL, the limit of what two cores can do: duckdb-peer.js JOB GLOB OUTPUT STOPWORDS
import { DuckDBInstance } from '@duckdb/node-api';

const [job, glob, output, stopwords] = process.argv.slice(2);
const literal = (text) => `'${text.replaceAll("'", "''")}'`;
const linesOf = (files) =>
  `read_csv(${literal(files)}, columns = {line: 'VARCHAR'}, delim = '\x01', quote = '', escape = '',
     header = false, auto_detect = false, strict_mode = false, filename = true)`;
const word = String.raw`unnest(regexp_extract_all(line, '[\pL\pM\pN_'']+')) AS word`;

const queries = {
  wordcount: `
    SELECT word || ': ' || count(*) FROM (SELECT ${word} FROM ${linesOf(glob)}) GROUP BY word`,
  'author-wordcount': `
    SELECT concat_ws(',', author, word, count(*))
    FROM (SELECT split_part(filename, '/', -2) AS author, ${word} FROM ${linesOf(glob)})
    WHERE word NOT IN (SELECT line FROM ${linesOf(stopwords)}) GROUP BY author, word`,
  visits: `
    SELECT concat_ws(',', country, count(*), printf('%.12g', avg(seconds)))
    FROM read_csv(${literal(glob)}, header = false, columns = {country: 'VARCHAR', seconds: 'DOUBLE', name: 'VARCHAR'})
    GROUP BY country`,
  'access-log': String.raw`
    SELECT strftime(make_timestamp(start * 1000000), '[%Y-%m-%dT%H:%M:%SZ, ')
      || strftime(make_timestamp((start + 600) * 1000000), '%Y-%m-%dT%H:%M:%SZ) @ ') || count(*)
    FROM (SELECT unnest([slot, slot - 300]) AS start FROM (
      SELECT epoch(strptime(regexp_extract(line, '\[([^]]+)\]', 1), '%d/%b/%Y:%H:%M:%S %z'))::BIGINT // 300 * 300 AS slot
      FROM ${linesOf(glob)}))
    GROUP BY start`,
};

const connection = await (await DuckDBInstance.create()).connect();
await connection.run(
  `COPY (${queries[job]}) TO ${literal(output)} (FORMAT csv, HEADER false, DELIMITER '\x01', QUOTE '')`,
);
